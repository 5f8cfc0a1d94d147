// Brings a file or pasted text into the grid, and keeps the grid in step with how it is to be read.

import { fingerprint } from "./grid.js";
import { showMapping } from "./mapping.js";

const REPLACE_TYPED = "Replace what has been typed in the grid?";
const REPLACE_EDITED = "The file is now read differently. Replace the points, and lose your changes to them?";
const UNDO_FIRST = "To answer this, first undo the earlier import.";
const UNDO_EDITED = "Your changes to the imported points go with it. Undo the import?";

const nameOf = (source) => source.file?.name ?? "the pasted text";
const headingsOf = (reading) => JSON.stringify(reading.columns.map(({ heading }) => heading));

// A source is one import: its `id`, its `file` or `text`, and the `choices` that the user has made.
// The columns that the server remembers are not among them, so that they follow the tunnel and the sheet.
export class Importer {
  // The source behind the grid, its reading, the fingerprint of its rows, and the rows that it replaced.
  current = null;
  #queue = Promise.resolve();
  #waiting = 0;
  #refusals = 0;

  // `page` has the functions of entry.js that ask the server and change the rest of the form.
  constructor(panel, grid, page) {
    this.panel = panel;
    this.grid = grid;
    this.page = page;
  }

  get edited() {
    return this.grid.filled && fingerprint(this.grid.rows) !== this.current?.fingerprint;
  }

  // What a save sends beside the grid: the original, and the choices that it was read with.
  get attachment() {
    if (!this.current?.reading.rows.length) return {};
    const { source, reading } = this.current;
    return { file: source.file ?? new File([source.text], "pasted.txt"), choices: JSON.stringify(reading.choices) };
  }

  importFile(file) {
    this.#enqueue(() => this.#read({ id: Symbol(), file, choices: {} }));
  }

  paste(text, start) {
    // A file without a last line end may have been cut off. A paste is whole.
    const whole = text.endsWith("\n") ? text : `${text}\n`;
    this.#enqueue(async () => {
      const source = { id: Symbol(), text: whole, choices: {} };
      const reading = await this.#ask(source);
      return reading.block ? this.page.pasteBlock(reading.block, start) : this.#take(source, reading);
    });
  }

  readAgain({ unlessEdited = false } = {}) {
    this.#enqueue(() => !this.current || (unlessEdited && this.edited) || this.#read(this.current.source));
  }

  // Waits for the readings under way. False if one of them did not reach the grid.
  async settled() {
    const refusals = this.#refusals;
    while (this.#waiting) await this.#queue;
    return this.#refusals === refusals;
  }

  // One at a time, so that a slow reply cannot overwrite a later one. A step returns whether it succeeded.
  #enqueue(step) {
    this.#waiting += 1;
    this.grid.table.ariaBusy = "true";
    this.#queue = this.#queue.then(async () => {
      let succeeded = false;
      try {
        succeeded = await step();
      } catch (error) {
        reportError(error);
      }
      if (!succeeded) this.#refusals += 1;
      this.#waiting -= 1;
      if (!this.#waiting) this.grid.table.ariaBusy = null;
    });
  }

  #ask({ file, text, choices }) {
    return this.page.ask({ file, text, choices: JSON.stringify(choices) });
  }

  async #read(source) {
    return this.#take(source, await this.#ask(source));
  }

  // `change` gets the user's choices and the present reading, and returns the new choices.
  #choose(change) {
    this.#enqueue(() => {
      if (!this.current) return true;
      const { source, reading } = this.current;
      return this.#read({ ...source, choices: change(source.choices, reading) });
    });
  }

  // The user's columns hold for another sheet only if it has the same headings.
  #chooseSheet(sheet) {
    this.#enqueue(async () => {
      if (!this.current) return true;
      const { source, reading: earlier } = this.current;
      const { columns, units, ...others } = source.choices;
      const unmapped = { ...source, choices: { ...others, sheet } };
      const reading = await this.#ask(unmapped);
      if (columns && reading.columns && headingsOf(reading) === headingsOf(earlier)) {
        return this.#read({ ...source, choices: { ...source.choices, sheet } });
      }
      return this.#take(unmapped, reading);
    });
  }

  #take(source, reading) {
    if (reading.errors) {
      this.page.refuse(Object.values(reading.errors).flat());
      this.#show(); // The panel goes back to the choices that the grid was read with.
      return false;
    }
    const rows = this.#inGridColumns(reading.rows);
    const earlier = this.current;
    const isSameSource = earlier?.source.id === source.id;
    const hadRows = isSameSource && earlier.reading.rows.length > 0;
    const isUnchanged = hadRows && earlier.fingerprint === fingerprint(rows);
    let replaced = earlier?.replaced ?? this.grid.rows;
    if (this.edited && !hadRows) replaced = this.grid.rows;
    if (this.edited && !isUnchanged) {
      if (!hadRows && !rows.length && earlier?.reading.rows.length) {
        // The edited points keep the file that they came from.
        this.page.refuse([`Nothing was imported from ${nameOf(source)}:`, ...reading.problems, UNDO_FIRST]);
        return false;
      }
      if ((hadRows || rows.length) && !confirm(hadRows ? REPLACE_EDITED : REPLACE_TYPED)) {
        this.#show();
        return false;
      }
    }
    this.current = { source, reading, replaced, fingerprint: rows.length ? fingerprint(rows) : null };
    // The rows of a reading that no longer holds must not be saved. Typed ones come back.
    if (!rows.length) this.page.restore(replaced);
    else if (!isUnchanged) this.page.showImported(rows);
    this.#show();
    return rows.length > 0;
  }

  #inGridColumns(rows) {
    const columnOf = Object.fromEntries(this.page.columns().map(({ name, column }) => [name, column]));
    return rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, text]) => [columnOf[name], text])));
  }

  #undo() {
    this.#enqueue(() => {
      if (this.current?.reading.rows.length) {
        if (this.edited && !confirm(UNDO_EDITED)) return false;
        this.page.restore(this.current.replaced);
      }
      this.current = null;
      this.#show();
      return true;
    });
  }

  #show() {
    const { source, reading } = this.current ?? {};
    this.page.useDate(reading?.rows.length ? reading.date : null);
    this.panel.hidden = !reading;
    if (!reading) return;
    showMapping(this.panel, nameOf(source), reading, {
      choose: (change) => this.#choose(change),
      chooseSheet: (sheet) => this.#chooseSheet(sheet),
      undo: () => this.#undo(),
    });
  }
}
