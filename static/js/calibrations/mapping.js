// Shows how a file was read, column by column, and lets the user change it.

import { element, notice } from "../dom.js";

function select(label, options, value, onChange) {
  const node = element("select", { ariaLabel: label }, ...options.map(([key, text]) => new Option(text, key)));
  node.value = value;
  node.addEventListener("change", () => onChange(node.value));
  return node;
}

function columnRow(column, reading, choose) {
  const { choices, fields } = reading;
  const name = column.heading || `Column ${column.index + 1}`;
  const meanings = [["", "Not used"], ...fields.map(({ key, label }) => [key, label])];
  const meaning = select(`Meaning of ${name}`, meanings, column.field, (key) => {
    for (const other of reading.columns) if (key && other.field === key) choices.columns[other.index] = "";
    choices.columns[column.index] = key;
    delete choices.units[column.index];
    choose(choices);
  });
  const units = fields.find(({ key }) => key === column.field)?.units ?? [];
  const options = [...(units.includes(column.unit) ? [] : [[column.unit, "Choose…"]]), ...units.map((each) => [each, each])];
  const unit = select(`Unit of ${name}`, options, column.unit, (chosen) => {
    choices.columns[column.index] = column.field;
    choices.units[column.index] = chosen;
    choose(choices);
  });
  const cells = [name, column.examples.join("  ·  "), meaning, units.length ? unit : ""];
  return element("tr", {}, ...cells.map((content) => element("td", {}, content)));
}

export function showMapping(panel, name, reading, { choose, discard }) {
  const { choices, problems, rows, sheets } = reading;
  const focused = panel.contains(document.activeElement) && document.activeElement.ariaLabel;
  const headings = ["Column", "First values", "Read as", "Unit in the file"];
  const marks = [["", "Decimal mark: as found"], [".", "Decimal point"], [",", "Decimal comma"]];
  const sheetOptions = sheets.map((sheet) => [sheet, `Sheet: ${sheet}`]);
  panel.replaceChildren(
    problems.length
      ? notice(`Nothing was imported from ${name}:\n${problems.join("\n")}`, "bad")
      : notice(`${rows.length} points were read from ${name} into the grid. Check the columns.`, "good"),
    ...reading.notes.map((text) => element("p", { className: "hint" }, text)),
    element(
      "div",
      { className: "scroll" },
      element(
        "table",
        {},
        element("thead", {}, element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)))),
        element("tbody", {}, ...reading.columns.map((column) => columnRow(column, reading, choose))),
      ),
    ),
    element(
      "div",
      { className: "options" },
      select("Decimal mark", marks, choices.decimal ?? "", (decimal) => choose({ ...choices, decimal })),
      sheets.length > 1 ? select("Sheet", sheetOptions, reading.sheet, (sheet) => choose({ sheet })) : "",
      element("button", { type: "button", className: "small", onclick: discard }, "Undo the import"),
    ),
  );
  panel.hidden = false;
  [...panel.querySelectorAll("select")].find((node) => node.ariaLabel === focused)?.focus();
}
