// Sends the chosen recordings one after another, each with its own progress and its own error.

import { byId, element, formData } from "../dom.js";

const form = byId("upload");
const button = form.querySelector("button.primary");
const waiting = new Set();

// Only a number that the name calls a speed, such as "run_10.5mps.wav". The user sees it before sending.
function speedIn(name) {
  return name.match(/(?<![\d.,])(\d{1,2}(?:[.,]\d+)?)[ _-]?(?:mps|m[_-]?s)(?![a-z])/i)?.[1] ?? "";
}

function refresh() {
  byId("chosen").hidden = !byId("chosen").tBodies[0].rows.length;
  button.disabled = !waiting.size;
}

function add(file) {
  const speed = element("input", {
    value: speedIn(file.name),
    inputMode: "decimal",
    required: true,
    ariaLabel: `Wind speed of ${file.name}`,
  });
  speed.setAttribute("list", "speeds");
  const status = element("td", { role: "status" });
  const remove = element("button", { type: "button", className: "quiet small" }, "Remove");
  const size = element("td", { className: "number" }, `${(file.size / 2 ** 20).toFixed(1)} MB`);
  const name = element("td", {}, file.name);
  name.style.overflowWrap = "anywhere"; // On a phone, a long name must not push the speed out of sight.
  const row = element("tr", {}, name, size, element("td", {}, speed), status, element("td", {}, remove));
  const upload = { file, speed, status, remove };
  remove.addEventListener("click", () => {
    waiting.delete(upload);
    row.remove();
    refresh();
  });
  byId("chosen").tBodies[0].append(row);
  waiting.add(upload);
}

// Resolves to { fault } if it went wrong, else to { repeated }.
function send({ file, speed, status }) {
  if (file.size > Number(form.dataset.maxBytes)) return { fault: "The file is over the limit of 200 MB." };
  const body = formData(form);
  body.set("wind_speed_mps", speed.value);
  body.set("file", file);
  const bar = element("progress", { max: 1, value: 0, ariaLabel: `Upload of ${file.name}` });
  status.replaceChildren(bar);
  return new Promise((resolve) => {
    const request = new XMLHttpRequest(); // fetch reports no upload progress.
    request.open("POST", location.href);
    request.responseType = "json";
    request.setRequestHeader("Accept", "application/json");
    request.upload.addEventListener("progress", ({ loaded, total }) => (bar.value = loaded / total));
    request.addEventListener("loadend", () => {
      if (request.status === 201) resolve({ repeated: request.response?.repeated });
      else resolve({ fault: request.response?.detail ?? "The server did not answer. Upload it again." });
    });
    request.send(body);
  });
}

byId("files").addEventListener("change", ({ target }) => {
  [...target.files].forEach(add);
  target.value = "";
  refresh();
  [...waiting].find(({ speed }) => !speed.value)?.speed.focus();
});
byId("kind").addEventListener("change", ({ target }) => (byId("rate").disabled = target.value === "edges"));
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  button.disabled = true;
  for (const upload of waiting) {
    const { fault, repeated } = await send(upload);
    const outcome = repeated ? "Stored already" : "Stored";
    upload.status.replaceChildren(element(fault ? "p" : "span", { className: fault ? "error" : "state good" }, fault || outcome));
    if (!fault) {
      waiting.delete(upload);
      upload.speed.disabled = upload.remove.hidden = true;
    }
  }
  if (waiting.size) refresh();
  else location.assign(form.dataset.next);
});
addEventListener("beforeunload", (event) => {
  if (button.disabled && waiting.size) event.preventDefault();
});
