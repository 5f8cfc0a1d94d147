// The grid of points. It holds what was typed, as text; the server reads the numbers.

import { element } from "../dom.js";

const MOST_CHARACTERS = 20;

// Equal for rows that hold the same values, whatever empty cells and rows they have.
export function fingerprint(rows) {
  const filled = rows.map((row) => Object.entries(row).filter(([, text]) => text.trim()).sort());
  return JSON.stringify(filled.filter((cells) => cells.length));
}

// A cell is as wide as its value, since a clipped number reads as another one.
function showWhole(input) {
  input.style.setProperty("--characters", Math.min(input.value.length, MOST_CHARACTERS));
}

export class Grid {
  rows = [];
  columns = [];
  targets = [];
  pitot = false;

  constructor(table, maxRows, onChange) {
    Object.assign(this, { table, maxRows, onChange });
    table.addEventListener("input", ({ target }) => {
      this.rows[target.dataset.row][target.dataset.column] = target.value;
      showWhole(target);
      onChange();
    });
    table.addEventListener("keydown", (event) => this.move(event));
  }

  holds(column) {
    return this.rows.some((row) => row[column]?.trim());
  }

  get filled() {
    return this.rows.some((row) => Object.values(row).some((text) => text.trim()));
  }

  // Rows under the names that the server knows for this kind of output.
  values() {
    return this.rows.map((row) => Object.fromEntries(this.columns.map(({ name, column }) => [name, row[column] ?? ""])));
  }

  cell(row, column) {
    return this.table.querySelector(`input[data-row="${row}"][data-column="${column}"]`);
  }

  grow(count) {
    while (this.rows.length < Math.min(count, this.maxRows)) this.rows.push({});
  }

  render() {
    const focused = this.table.contains(document.activeElement) && { ...document.activeElement.dataset };
    this.grow(Math.max(this.targets.length, 3));
    const derived = this.pitot ? ["Speed (m/s)", "Residual (m/s)"] : ["Residual (m/s)"];
    const headings = ["Point", "Target (m/s)", ...this.columns.map(({ label }) => label), ...derived];
    const aside = (text, part = "") => element("td", { className: `aside ${part}` }, text);
    const body = this.rows.map((row, index) =>
      element(
        "tr",
        {},
        aside(String(index + 1)),
        aside(String(this.targets[index] ?? "")),
        ...this.columns.map(({ column, label }) => {
          const input = element("input", {
            value: row[column] ?? "",
            inputMode: "decimal",
            autocomplete: "off",
            ariaLabel: `Point ${index + 1}, ${label}`,
          });
          Object.assign(input.dataset, { row: index, column });
          showWhole(input);
          return element("td", {}, input);
        }),
        ...(this.pitot ? [aside("", "speed")] : []),
        aside("", "residual"),
      ),
    );
    this.table.replaceChildren(
      element("thead", {}, element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)))),
      element("tbody", {}, ...body),
    );
    if (focused) this.cell(focused.row, focused.column)?.focus();
  }

  move(event) {
    if (!event.target.dataset.column || event.ctrlKey || event.metaKey) return;
    let row = Number(event.target.dataset.row);
    let place = this.columns.findIndex(({ column }) => column === event.target.dataset.column);
    if (event.key === "ArrowDown") row += 1;
    else if (event.key === "ArrowUp") row -= 1;
    else if (event.key === "Enter") {
      const next = row * this.columns.length + place + (event.shiftKey ? -1 : 1);
      [row, place] = [Math.floor(next / this.columns.length), next % this.columns.length];
    } else return;
    event.preventDefault();
    if (row === this.rows.length && Object.values(this.rows.at(-1)).some(Boolean)) {
      this.grow(row + 1);
      this.render();
      this.onChange();
    }
    const target = this.cell(row, this.columns[place]?.column);
    target?.focus();
    target?.select();
  }

  // Returns why the block does not fit, if it does not.
  paste(block, start) {
    const first = Number(start.row);
    const columns = this.columns.slice(this.columns.findIndex(({ column }) => column === start.column));
    const width = Math.max(...block.map((cells) => cells.length));
    if (width > columns.length) {
      return `The pasted block has ${width} columns, but the grid has ${columns.length} from there. Show more columns, or paste it with its headings.`;
    }
    if (first + block.length > this.maxRows) return `A run has at most ${this.maxRows} points.`;
    this.grow(first + block.length);
    block.forEach((cells, down) => cells.forEach((text, across) => (this.rows[first + down][columns[across].column] = text)));
    return "";
  }

  showFit(points, outlier) {
    [...this.table.tBodies[0].rows].forEach((line, index) => {
      const [speed, residual] = points[index + 1] ?? ["", ""];
      line.classList.toggle("outlier", index + 1 === outlier);
      line.querySelector(".residual").textContent = residual;
      if (this.pitot) line.querySelector(".speed").textContent = speed;
    });
  }

  // Marks the cells, and returns a sentence for each.
  mark(cells, known) {
    for (const input of this.table.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
    return cells.map(([number, name, cause]) => {
      const { column, label } = known.find((each) => each.name === name) ?? { label: name };
      const input = this.cell(number - 1, column);
      if (input) input.ariaInvalid = "true";
      return `Point ${number}, ${label}: ${cause}`;
    });
  }
}
