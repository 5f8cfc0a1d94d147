// The run entry page: finds the instrument, keeps the live fit current, imports and saves.

import { draw } from "../charts.js";
import { byId, debounced, element, formData, notice } from "../dom.js";
import { Grid } from "./grid.js";
import { Importer } from "./importer.js";

const form = byId("entry");
const field = (name) => form.elements[name];
const facts = JSON.parse(byId("facts").textContent);
const OPTIONS = ["reference", "show-uncertainty", "show-air", "show-scatter"];
const AIR = ["temperature_c", "pressure_hpa", "humidity_percent"];
const OF_THE_ORDER = ["order_reference", "received_on", "condition_on_receipt", "stage"];
const inBatch = "batch" in form.dataset;
const savedOptions = JSON.parse(localStorage.getItem("grid") ?? "{}");
const UNREACHABLE = "The server did not answer. What you typed is still here; try again.";
const UNKNOWN_OUTCOME =
  "The server's reply did not arrive, so the run may or may not be saved. Save it again: it will not be stored twice.";

const refitSoon = debounced(refit, 250);
const grid = new Grid(byId("grid"), facts.maxPoints, refitSoon);
const importer = new Importer(byId("import"), grid, {
  ask: (fields) => send(form.dataset.read, fields),
  columns: knownColumns,
  showImported,
  restore,
  pasteBlock,
  refuse,
  useDate,
});
let matches = [];
let lookedUp;
let lastFit = 0;
let saving = false;
let saved = false;
let mayBeSaved = false; // An earlier attempt got no reply.
let refusal = []; // Why the last save failed; shown until something is changed.
let heldOutput; // The heading under which the values in the output column were entered.
const batchCustomer = field("customer").value; // Whose order was carried over from the last run.
const carriedOrder = new Map(); // Its values by field, for as long as nobody has typed over them.
let clock = field("performed_at").value; // The lab's time when the instrument was named.
let fileDate = null;
let timeTouched = false;

const chosenInstrument = () => matches.find(({ id }) => String(id) === field("instrument").value);

function knownColumns() {
  const found = chosenInstrument();
  const model = field("model").value;
  const ofNew = model === "new" ? field("output").value : facts.outputOfModel[model];
  return facts.columns[found?.output ?? ofNew ?? "frequency"];
}

// Hertz must not turn into volts because another instrument was chosen.
function checkOutput() {
  const output = knownColumns().find(({ column }) => column === "output");
  if (!grid.holds("output")) heldOutput = output;
  const panel = byId("other-output");
  panel.hidden = heldOutput.name === output.name;
  panel.querySelector("p").textContent = `The values were entered as ${heldOutput.label}, but this instrument gives ${output.label}.`;
  byId("keep-output").textContent = `They are ${output.label}`;
}

function layOut() {
  checkOutput();
  const [reference, uncertainty, air, scatter] = OPTIONS.map(byId);
  const pitot = reference.value === "pitot";
  const shown = ["output", pitot ? "dynamic_pressure_pa" : "reference_speed_mps"];
  if (uncertainty.checked) shown.push("reference_uncertainty_mps", "output_uncertainty");
  if (air.checked) shown.push(...AIR);
  if (scatter.checked) {
    shown.push(pitot ? "dynamic_pressure_sd_pa" : "reference_speed_sd_mps", "output_sd", "sample_count", "duration_s");
  }
  // A column that holds values stays in sight, so nothing unseen is saved and nothing typed is lost.
  grid.columns = knownColumns().filter(({ column }) => shown.includes(column) || grid.holds(column));
  grid.targets = facts.targets[field("procedure").value] ?? [];
  grid.pitot = pitot;
  grid.render();
  makeRoom();
  refitSoon();
}

// A grid that does not fit beside the live fit takes the page's width.
function makeRoom() {
  const box = grid.table.parentElement;
  const overflows = () => box.scrollWidth > box.clientWidth;
  form.classList.remove("wide");
  form.classList.toggle("wide", overflows());
  byId("more-columns").hidden = !overflows();
}

async function send(url, extra, withPhoto = false) {
  const body = formData(form);
  if (!withPhoto) body.delete("photo");
  body.set("points", JSON.stringify(grid.values()));
  for (const [name, value] of Object.entries(extra)) if (value) body.set(name, value);
  try {
    const reply = await fetch(url, { method: "POST", body, headers: { Accept: "application/json" } });
    const data = await reply.json();
    // The database may have gone away just after it stored the run.
    const unanswered = reply.status === 503;
    return data.detail ? { ...data, errors: { detail: [data.detail] }, cells: [], unanswered } : data;
  } catch {
    return { errors: { detail: [UNREACHABLE] }, cells: [], unanswered: true };
  }
}

function showProblems(texts) {
  const more = texts.length > 8 ? [`…and ${texts.length - 8} more.`] : [];
  byId("problems").replaceChildren(texts.length ? notice([...texts.slice(0, 8), ...more].join("\n"), "bad") : "");
}

async function refit() {
  const ticket = ++lastFit;
  const fit = await send(form.dataset.fit, {});
  if (ticket !== lastFit) return;
  if (!refusal.length) showProblems([...showFieldErrors(fit.errors ?? {}), ...grid.mark(fit.cells, knownColumns())]);
  grid.showFit(fit.points ?? {}, fit.outlier?.point);
  byId("outlier").hidden = !fit.outlier;
  byId("outlier").textContent = fit.outlier?.text ?? "";
  makeRoom();
  byId("live").innerHTML = fit.html ?? ""; // The server's template has escaped it.
  byId("live-empty").hidden = Boolean(fit.html);
  byId("live-chart").hidden = !fit.figure;
  if (fit.figure) draw(byId("live-chart"), fit.figure);
}

async function lookUp() {
  const serial = field("serial_number").value.trim();
  let found = { matches: [], similar: [] };
  try {
    if (serial) found = await (await fetch(`${form.dataset.lookup}?${new URLSearchParams({ serial })}`)).json();
  } catch {
    return; // Saving looks the serial number up again.
  }
  if (serial !== field("serial_number").value.trim()) return;
  if (serial === lookedUp) return;
  // The page may have stood open for hours; a run starts when its instrument is named.
  if (found.now && !(grid.filled && lookedUp)) clock = found.now;
  showTime();
  matches = found.matches;
  lookedUp = serial;
  byId("serials").replaceChildren(...found.similar.map((text) => new Option(text)));
  field("instrument").replaceChildren(
    ...(matches.length > 1 ? [new Option("Choose…", "")] : []),
    ...matches.map(({ id, text }) => new Option(text, id)),
    ...(matches.length ? [new Option("Another instrument with this serial number…", "new")] : []),
  );
  instrumentChanged();
}

function instrumentChanged() {
  const isNew = matches.length ? field("instrument").value === "new" : Boolean(field("serial_number").value.trim());
  byId("known").hidden = !matches.length;
  byId("new-instrument").hidden = !isNew;
  byId("new-model").hidden = field("model").value !== "new";
  byId("new-customer").hidden = field("customer").value !== "new";
  const customer = String(chosenInstrument()?.customer ?? (isNew ? field("customer").value : batchCustomer));
  showCarriedOrder(customer === batchCustomer);
  layOut();
  // The pulse count turns rpm into Hz, so an import that nobody has edited follows the instrument.
  importer.readAgain({ unlessEdited: true });
}

// A half-typed serial number may be another customer's, so the order comes back with the batch's customer.
function showCarriedOrder(shown) {
  for (const [input, value] of carriedOrder) {
    input.value = shown ? value : "";
    input.classList.toggle("carried", shown);
  }
}

function refuse(texts) {
  refusal = texts;
  showProblems(texts);
}

function pasteBlock(block, start) {
  refusal = [];
  checkOutput();
  const misfit = grid.paste(block, start);
  if (misfit) refuse([misfit]);
  else layOut();
  return !misfit;
}

function showImported(rows) {
  // A file is read for the chosen instrument, so its outputs are of that instrument's kind.
  grid.rows = [];
  checkOutput();
  grid.rows = rows;
  byId("reference").value = grid.holds("dynamic_pressure_pa") ? "pitot" : "speed";
  byId("show-air").checked ||= AIR.some((column) => grid.holds(column));
  refusal = [];
  layOut();
}

function restore(rows) {
  grid.rows = rows;
  refusal = [];
  layOut();
}

function useDate(date) {
  if (date === fileDate) return;
  fileDate = date;
  showTime();
  refitSoon();
}

// A time that the user has typed wins over the file's date, and the file's date over the clock.
function showTime() {
  const input = field("performed_at");
  if (!timeTouched) input.value = fileDate ? fileDate + clock.slice(fileDate.length) : clock;
  const note = byId("file-date");
  note.hidden = !fileDate || (timeTouched ? input.value : clock).startsWith(fileDate);
  note.textContent = timeTouched
    ? `The file is dated ${fileDate}, but the run keeps the time that you entered.`
    : `The run takes its date, ${fileDate}, from the file. Check its time of day above.`;
}

function showFieldErrors(errors) {
  for (const old of form.querySelectorAll(".field .error")) old.remove();
  for (const input of form.querySelectorAll(".field [aria-invalid]")) input.ariaInvalid = null;
  return Object.entries(errors).map(([name, texts]) => {
    const box = form.querySelector(`.field[data-field="${name}"]`);
    if (!box) return texts.join("\n");
    box.append(element("p", { className: "error" }, texts.join(" ")));
    box.closest("details")?.setAttribute("open", "");
    field(name).ariaInvalid = "true";
    return `${box.querySelector("label").textContent.trim()}: ${texts.join(" ")}`;
  });
}

function lockSaving(locked) {
  saving = locked;
  for (const button of form.querySelectorAll("button[name=then]")) button.disabled = locked;
}

// The grid must show the instrument's output and the last choice of columns before it is sent.
async function gridIsReady() {
  const reading = importer.settled();
  if (lookedUp !== field("serial_number").value.trim()) await lookUp();
  const outcomes = await Promise.all([reading, importer.settled()]);
  if (outcomes.includes(false)) {
    refuse(["The run is not saved, because the points could not be read as you chose. Check the grid.", ...refusal]);
    return false;
  }
  if (!byId("other-output").hidden) byId("keep-output").focus();
  return byId("other-output").hidden;
}

async function save(then) {
  if (saving) return;
  lockSaving(true);
  if (!(await gridIsReady())) return lockSaving(false);
  const reply = await send(form.action, { then, ...importer.attachment }, true);
  if (reply.url) {
    saved = true;
    return location.assign(reply.url);
  }
  lockSaving(false);
  const causes = [...showFieldErrors(reply.errors), ...grid.mark(reply.cells, knownColumns())];
  if (reply.unanswered) refusal = [UNKNOWN_OUTCOME];
  else if (reply.saved_url) refusal = causes;
  else refusal = [mayBeSaved ? "These values are not saved." : "The run is not saved.", ...causes];
  mayBeSaved ||= Boolean(reply.unanswered || reply.saved_url);
  showProblems(refusal);
  offerSavedRun(reply, then);
  form.querySelector("[aria-invalid=true]")?.focus();
}

function offerSavedRun(reply, then) {
  const choices = byId("saved-before");
  choices.hidden = !reply.saved_url;
  if (!reply.saved_url) return;
  choices.querySelector("a").href = reply.saved_url;
  choices.querySelector("button").onclick = () => {
    field("key").value = reply.new_key;
    save(then);
  };
}

function chooseOption(input) {
  savedOptions[input.id] = input.checked ?? input.value;
  localStorage.setItem("grid", JSON.stringify(savedOptions));
  layOut();
}

function tunnelChanged() {
  // Without a budget, a run can be certified only on the points' own uncertainties.
  const needed = Boolean(field("tunnel").value) && !facts.withBudget.includes(Number(field("tunnel").value));
  byId("show-uncertainty").checked = needed || (savedOptions["show-uncertainty"] ?? false);
  layOut();
  importer.readAgain(); // Each tunnel has its own remembered columns.
}

function lacking() {
  const needsAir = grid.pitot && !byId("show-air").checked;
  return ["model", "customer", ...(needsAir ? AIR : facts.airOfBatch)].map(field).find((input) => input.offsetParent && !input.value);
}

// A barcode scanner ends with Enter, and the readings may follow at once.
async function leaveSerialNumber() {
  grid.table.querySelector("input").focus();
  await lookUp();
  if (!grid.filled) lacking()?.focus();
}

function focusAfter(input) {
  const inputs = [...form.querySelectorAll(".field :is(input, select), #grid input")];
  inputs.slice(inputs.indexOf(input) + 1).find((each) => each.checkVisibility())?.focus();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  save(event.submitter?.value);
});
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  if (event.ctrlKey || event.metaKey) {
    event.preventDefault();
    save(inBatch || event.shiftKey ? "next" : "open");
  } else if (event.target.matches(".field input:not([type=file]), .field select")) {
    event.preventDefault();
    if (event.target.name === "serial_number") leaveSerialNumber();
    else if (inBatch && event.target.name === AIR.at(-1)) grid.table.querySelector("input").focus();
    else focusAfter(event.target);
  }
});
form.addEventListener("change", ({ target }) => {
  if (["instrument", "model", "customer", "output", "pulses_per_revolution"].includes(target.name)) instrumentChanged();
  else if (target.name === "tunnel") tunnelChanged();
  else if (target.name === "procedure") layOut();
  else if (OPTIONS.includes(target.id)) chooseOption(target);
  else if (target.closest(".field") && target.name !== "serial_number") refitSoon();
});
form.addEventListener("input", ({ target }) => {
  refusal = [];
  target.classList.remove("carried");
  carriedOrder.delete(target);
  if (target.name === "performed_at") {
    timeTouched = true;
    showTime();
  }
});
byId("keep-output").addEventListener("click", () => {
  heldOutput = knownColumns().find(({ column }) => column === "output");
  layOut();
});
byId("clear-output").addEventListener("click", () => {
  for (const row of grid.rows) for (const column of ["output", "output_uncertainty", "output_sd"]) delete row[column];
  layOut();
});
field("serial_number").addEventListener("input", debounced(lookUp, 150));
document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  const inGrid = grid.table.contains(event.target);
  // Outside the grid, only a block of rows is taken for points, and never over typed ones.
  const isBlock = inGrid ? /[\t\n;]/.test(text.trim()) : !grid.filled && /^(.*\d.*\r?\n){2}.*\d/m.test(text);
  if (!isBlock || event.target.matches?.("[name=customer_address], [name=mounting_notes]")) return;
  event.preventDefault();
  importer.paste(text, { ...(inGrid ? event.target : grid.table.querySelector("input")).dataset });
});
byId("choose-file").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", ({ target }) => {
  if (target.files.length) importer.importFile(target.files[0]);
  target.value = "";
});
byId("add-row").addEventListener("click", () => {
  grid.grow(grid.rows.length + 1);
  layOut();
  grid.cell(grid.rows.length - 1, grid.columns[0].column).focus();
});
// The browser's Back button brings the page back as it was left.
addEventListener("pageshow", ({ persisted }) => {
  if (persisted) lockSaving(false);
});
addEventListener("resize", makeRoom);
addEventListener("beforeunload", (event) => {
  if (grid.filled && !saved) event.preventDefault();
});

for (const [id, value] of Object.entries(savedOptions)) byId(id)[typeof value === "boolean" ? "checked" : "value"] = value;
for (const name of inBatch ? [...AIR, ...OF_THE_ORDER, "model", "customer", "mounting_diameter_mm", "mounting_notes"] : []) {
  field(name).classList.toggle("carried", Boolean(field(name).value));
  if (OF_THE_ORDER.includes(name) && field(name).value) carriedOrder.set(field(name), field(name).value);
}
tunnelChanged();
lookUp();
