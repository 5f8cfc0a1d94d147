// Shows how a file was read, column by column, and lets the user change it.

import { element, notice } from "../dom.js";

// A list shows this while its question is open. Otherwise the answer that it starts on could not be chosen.
const UNANSWERED = "?";
const HEADINGS = ["Column", "First values", "Read as", "Unit in the file"];
const DECIMAL_MARKS = [
  ["", "Decimal mark: as found"],
  [".", "Decimal point"],
  [",", "Decimal comma"],
];
const DATE_ORDERS = [
  ["", "Dates: as found"],
  ["day", "Dates: day first"],
  ["month", "Dates: month first"],
  ["year", "Dates: year first"],
];

function select(label, options, value, onChange, prompt = "Choose…") {
  const node = element("select", { ariaLabel: label }, ...options.map(([key, text]) => new Option(text, key)));
  if (value === UNANSWERED) node.prepend(element("option", { value: UNANSWERED, disabled: true }, prompt));
  node.value = value;
  node.addEventListener("change", () => onChange(node.value));
  return node;
}

// A change of one column starts from the columns as they were read, also those remembered for the tunnel.
function withColumn(choices, reading, index, key, unit) {
  const columns = { ...reading.choices.columns };
  const units = { ...reading.choices.units };
  for (const other of reading.columns) {
    if (key && (other.field === key || columns[other.index] === key) && other.index !== index) {
      columns[other.index] = "";
      delete units[other.index];
    }
  }
  columns[index] = key;
  if (unit) units[index] = unit;
  else delete units[index];
  return { ...choices, columns, units };
}

function columnRow(column, reading, choose) {
  const { index, field } = column;
  const name = column.heading || `Column ${index + 1}`;
  const chooseColumn = (key, unit) => choose((choices, latest) => withColumn(choices, latest, index, key, unit));

  const meanings = [["", "Not used"], ...reading.fields.map(({ key, label }) => [key, label])];
  const isOpen = reading.problems.length > 0 && !field && !(index in reading.choices.columns);
  const meaning = select(`Meaning of ${name}`, meanings, isOpen ? UNANSWERED : field, (key) => chooseColumn(key));

  const units = reading.fields.find(({ key }) => key === field)?.units ?? [];
  const unit = select(
    `Unit of ${name}`,
    units.map((each) => [each, each]),
    units.includes(column.unit) ? column.unit : UNANSWERED,
    (chosen) => chooseColumn(field, chosen),
    column.unit || "Choose…",
  );

  const cells = [name, column.examples.join("  ·  "), meaning, units.length ? unit : ""];
  return element("tr", {}, ...cells.map((content) => element("td", {}, content)));
}

function sheetList(reading, chooseSheet) {
  if (reading.sheets.length < 2) return "";
  const options = reading.sheets.map((sheet) => [sheet, `Sheet: ${sheet}`]);
  const isOpen = reading.problems.length > 0 && reading.choices.sheet !== reading.sheet;
  return select("Sheet", options, isOpen ? UNANSWERED : reading.sheet, chooseSheet, "Choose the sheet…");
}

export function showMapping(panel, name, reading, { choose, chooseSheet, undo }) {
  const { choices, problems, rows } = reading;
  const focused = panel.contains(document.activeElement) && document.activeElement.ariaLabel;
  const chooseValue = (key) => (value) => choose((earlier) => ({ ...earlier, [key]: value }));
  const table = element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...HEADINGS.map((text) => element("th", { scope: "col" }, text)))),
    element("tbody", {}, ...reading.columns.map((column) => columnRow(column, reading, choose))),
  );
  panel.replaceChildren(
    problems.length
      ? notice(`Nothing was imported from ${name}:\n${problems.join("\n")}`, "bad")
      : notice(`${rows.length} points were read from ${name} into the grid. Check the columns.`, "good"),
    ...reading.notes.map((text) => element("p", { className: "hint" }, text)),
    element("div", { className: "scroll" }, table),
    element(
      "div",
      { className: "options" },
      sheetList(reading, chooseSheet),
      select("Decimal mark", DECIMAL_MARKS, choices.decimal ?? "", chooseValue("decimal")),
      select("Order of dates", DATE_ORDERS, choices.date_order ?? "", chooseValue("date_order")),
      element("button", { type: "button", className: "small", onclick: undo }, "Undo the import"),
    ),
  );
  [...panel.querySelectorAll("select")].find((node) => node.ariaLabel === focused)?.focus();
}
