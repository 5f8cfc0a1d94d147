// The run entry page: finds the instrument, keeps the live fit current, imports and saves.

import { draw } from "../core/charts.js";
import { byId, debounced, element, notice } from "../core/dom.js";
import { Grid } from "./grid.js";
import { showMapping } from "./mapping.js";

const form = byId("entry");
const field = (name) => form.elements[name];
const facts = JSON.parse(byId("facts").textContent);
const OPTIONS = ["reference", "show-uncertainty", "show-air", "show-scatter"];
const UNREACHABLE = "The server did not answer. What you typed is still here; try again.";

const refitSoon = debounced(refit, 250);
const grid = new Grid(byId("grid"), facts.maxPoints, refitSoon);
let matches = [];
let imported = null; // The file or pasted text behind the grid, with the user's choices.
let lastFit = 0;
let saved = false;
let timeTouched = false;

function knownColumns() {
  const found = matches.find(({ id }) => String(id) === field("instrument").value);
  const model = field("model").value;
  const ofNew = model === "new" ? field("output").value : facts.outputOfModel[model];
  return facts.columns[found?.output ?? ofNew ?? "frequency"];
}

function layOut() {
  const [reference, uncertainty, air, scatter] = OPTIONS.map(byId);
  const pitot = reference.value === "pitot";
  const shown = ["output", pitot ? "dynamic_pressure_pa" : "reference_speed_mps"];
  if (uncertainty.checked) shown.push("reference_uncertainty_mps", "output_uncertainty");
  if (air.checked) shown.push("temperature_c", "pressure_hpa", "humidity_percent");
  if (scatter.checked) {
    shown.push(pitot ? "dynamic_pressure_sd_pa" : "reference_speed_sd_mps", "output_sd", "sample_count", "duration_s");
  }
  // A column that holds values stays in sight, so nothing unseen is saved and nothing typed is lost.
  grid.columns = knownColumns().filter(({ column }) => shown.includes(column) || grid.holds(column));
  grid.targets = facts.targets[field("procedure").value] ?? [];
  grid.pitot = pitot;
  grid.render();
  refitSoon();
}

async function send(url, extra, withPhoto = false) {
  const body = new FormData(form);
  if (!withPhoto) body.delete("photo");
  body.set("points", JSON.stringify(grid.values()));
  for (const [name, value] of Object.entries(extra)) if (value) body.set(name, value);
  try {
    const reply = await fetch(url, { method: "POST", body, headers: { Accept: "application/json" } });
    const data = await reply.json();
    return data.detail ? { errors: { detail: [data.detail] }, cells: [] } : data;
  } catch {
    return { errors: { detail: [UNREACHABLE] }, cells: [] };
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
  const faults = grid.mark(fit.cells, knownColumns());
  showProblems([...faults, ...Object.values(fit.errors ?? {}).flat()]);
  grid.showFit(fit.points ?? {});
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
  matches = found.matches;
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
  layOut();
  // The pulse count turns rpm into Hz, so an import that nobody has edited follows the instrument.
  if (imported && imported.rows === JSON.stringify(grid.rows)) read(imported);
}

async function read(source, start) {
  const choices = source.choices && JSON.stringify(source.choices);
  const reading = await send(form.dataset.read, { file: source.file, text: source.text, choices });
  if (reading.errors) return showProblems(Object.values(reading.errors).flat());
  if (reading.block) {
    const misfit = grid.paste(reading.block, start);
    return misfit ? showProblems([misfit]) : layOut();
  }
  const columnOf = Object.fromEntries(knownColumns().map(({ name, column }) => [name, column]));
  if (reading.rows.length || imported) {
    grid.rows = reading.rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, text]) => [columnOf[name], text])));
    byId("reference").value = grid.holds("dynamic_pressure_pa") ? "pitot" : "speed";
  }
  if (reading.date && !timeTouched && !field("performed_at").value.startsWith(reading.date)) {
    reading.notes.push(`The file is dated ${reading.date}. Check the time of the run above.`);
  }
  layOut();
  imported = { ...source, taken: reading.rows.length > 0, rows: JSON.stringify(grid.rows) };
  showMapping(byId("import"), source.file?.name ?? "the pasted text", reading, {
    choose: (chosen) => read({ ...source, choices: chosen }),
    discard: discardImport,
  });
}

function discardImport() {
  if (imported?.taken) grid.rows = [];
  imported = null;
  byId("import").hidden = true;
  layOut();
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

async function save(then) {
  const buttons = form.querySelectorAll("button[name=then]");
  if (buttons[0].disabled) return;
  for (const button of buttons) button.disabled = true;
  const source = imported?.taken ? imported : {};
  const file = source.file ?? (source.text && new File([source.text], "pasted.txt"));
  const reply = await send(form.action, { then, file, choices: source.choices && JSON.stringify(source.choices) }, true);
  if (reply.url) {
    saved = true;
    return location.assign(reply.url);
  }
  refitSoon.cancel();
  lastFit += 1; // A fit on its way must not wipe these messages.
  for (const button of buttons) button.disabled = false;
  showProblems(["The run is not saved.", ...showFieldErrors(reply.errors), ...grid.mark(reply.cells, knownColumns())]);
  form.querySelector("[aria-invalid=true]")?.focus();
}

function chooseOptions() {
  localStorage.setItem("grid", JSON.stringify(OPTIONS.map((id) => byId(id).checked ?? byId(id).value)));
  layOut();
}

function tunnelChanged() {
  // Without a budget, a run can be certified only on the points' own uncertainties.
  if (field("tunnel").value && !facts.withBudget.includes(Number(field("tunnel").value))) byId("show-uncertainty").checked = true;
  layOut();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  save(event.submitter?.value);
});
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  if (event.ctrlKey || event.metaKey) {
    event.preventDefault();
    save("open");
  } else if (event.target.matches(".field input:not([type=file]), .field select")) {
    // A barcode scanner ends with Enter, which must not save a half-entered run.
    event.preventDefault();
    const needsModel = event.target.name === "serial_number";
    (needsModel ? lookUp() : Promise.resolve()).then(() => {
      const empty = ["model", "customer"].map(field).find((input) => input.offsetParent && !input.value);
      (empty ?? grid.table.querySelector("input")).focus();
    });
  }
});
form.addEventListener("change", ({ target }) => {
  if (["instrument", "model", "customer", "output", "pulses_per_revolution"].includes(target.name)) instrumentChanged();
  else if (target.name === "tunnel") tunnelChanged();
  else if (target.name === "procedure") layOut();
  else if (OPTIONS.includes(target.id)) chooseOptions();
  else if (target.closest(".field") && target.name !== "serial_number") refitSoon();
  timeTouched ||= target.name === "performed_at";
});
field("serial_number").addEventListener("input", debounced(lookUp, 150));
grid.table.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n;]/.test(text.trim())) return;
  event.preventDefault();
  read({ text }, { ...event.target.dataset });
});
byId("choose-file").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", ({ target }) => {
  if (target.files.length) read({ file: target.files[0] });
  target.value = "";
});
byId("add-row").addEventListener("click", () => {
  grid.grow(grid.rows.length + 1);
  layOut();
  grid.cell(grid.rows.length - 1, grid.columns[0].column).focus();
});
addEventListener("beforeunload", (event) => {
  if (grid.filled && !saved) event.preventDefault();
});

JSON.parse(localStorage.getItem("grid") ?? "[]").forEach((value, index) => {
  byId(OPTIONS[index])[typeof value === "boolean" ? "checked" : "value"] = value;
});
tunnelChanged();
lookUp();
