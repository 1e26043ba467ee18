// The tables as the server last sent them, seen through the edits that it has not confirmed yet.
// Rows are agents and columns are goods, both from 0. The agents' terms have the columns below 0.

import { span } from "./dom.js";
import { longestShown } from "./figures.js";

export const GIVEN = 1,
  INELIGIBLE = 2,
  PINNED = 4,
  BANNED = 8;
const NEGATIVE = 10; // is added to the shade of a number below 0
export const LEADING_COLUMNS = { valuations: ["entitlements", "capacities"], impacts: ["awareness"] };

const GOODS_IN_A_FETCH = 32;
const MOST_GOODS_KEPT = 600;
const LONG_MESSAGE = 5000;
const OUTDATED = 410;

export class Model {
  data = null;
  pending = [];
  inView = [0, 0];
  #goods = new Map();
  #fetching = new Set();
  #canFetch = true;
  #lastId = 0;
  #sentLength = 0;

  // `send` takes the message for the server; `onChange` is called whenever there is something new to draw.
  constructor(send, onChange) {
    Object.assign(this, { send, onChange });
  }

  // The visitor's word for an "agent" or a "good".
  noun(kind, count = 1) {
    return this.data.nouns[kind][count === 1 ? 0 : 1];
  }

  heading(kind) {
    return this.noun(kind).replace(/./u, (first) => first.toUpperCase());
  }

  receive(data) {
    const old = this.data;
    // Outdated columns stand in until fresh ones have come, unless they may belong elsewhere by now.
    if (!old || shapeOf(old) !== shapeOf(data)) this.#goods.clear();
    this.data = data;
    this.#keep(data.token, data.first, data.goods);
    this.pending = this.pending.filter((edit) => edit.id > data.done);
    const isNewSession = old?.session !== data.session;
    // Streamlit repeats a component's last message with every run, so a long one is taken back.
    if (this.pending.length ? isNewSession : this.#sentLength > LONG_MESSAGE) this.post();
  }

  edit(edit) {
    this.#lastId = Math.max(Date.now(), this.#lastId + 1);
    if (edit.text) edit.text = edit.text.toWellFormed();
    this.pending.push({ id: this.#lastId, ...edit });
    this.post();
    this.onChange();
  }

  // Streamlit merges messages that follow quickly, so each one holds every edit that is still open.
  post() {
    const edits = [...this.pending, { id: Date.now(), do: "look", columns: this.inView }];
    this.#sentLength = JSON.stringify(edits).length;
    this.send(edits);
  }

  count(kind) {
    let count = kind === "agent" ? this.data.agents.length : this.data.m;
    for (const edit of this.pending.filter((edit) => edit.kind === kind)) {
      if (edit.do === "add") count += 1;
      if (edit.do === "remove") count -= edit.lines[1] - edit.lines[0] + 1;
    }
    return count;
  }

  // Whether a table is a measure with one number for each good, whoever gets it.
  isRow(table) {
    return Boolean(this.data?.measures.find((measure) => measure.table === table)?.isRow);
  }

  // Null while it has not been loaded.
  name(kind, index) {
    for (const edit of this.pending.filter((edit) => edit.kind === kind).reverse()) {
      if (edit.do === "rename" && edit.index === index) return edit.text;
      index = indexBefore(edit, index);
      if (index === null) return "";
    }
    return kind === "agent" ? this.data.agents[index] : (this.#goods.get(index)?.name ?? null);
  }

  // Its text is null while it has not been loaded.
  cell(table, row, column) {
    let [text, eligible] = [null, null];
    for (const edit of this.pending.toReversed()) {
      const covers = within(edit.rows, row) && within(edit.columns, column);
      if (covers && edit.do === "fill" && edit.table === table) text ??= edit.text;
      if (covers && edit.do === "eligible") eligible ??= edit.eligible;
      if (edit.kind === "agent" && !this.isRow(table)) row = indexBefore(edit, row);
      if (edit.kind === "good" && column >= 0) column = indexBefore(edit, column);
      if (row === null || column === null) break;
    }
    const isNew = row === null || column === null;
    const cell = isNew ? { text: column < 0 ? "" : "0", shade: 0, marks: 0 } : this.#confirmed(table, row, column);
    if (text !== null) Object.assign(cell, { text, problem: undefined });
    if (eligible !== null && !this.isRow(table)) cell.marks = eligible ? cell.marks & ~INELIGIBLE : cell.marks | INELIGIBLE;
    return cell;
  }

  isOptional(good) {
    return Boolean(this.#goods.get(good)?.isOptional);
  }

  hasCopies(good) {
    return this.#goods.get(good)?.copies > 1;
  }

  // The longest text of a good, in any table.
  longest(good) {
    return this.#goods.get(good)?.longest ?? 1;
  }

  look(first, last) {
    this.inView = [first, last];
    const missing = this.#missing(first, last);
    if (!missing.length) return;
    if (!this.#canFetch) return this.#askWithThePage();
    for (const part of new Set(missing.map((good) => Math.floor(good / GOODS_IN_A_FETCH)))) this.#fetch(part);
  }

  // The clipboard can be written only during the key press, so this waits for the server.
  loadAtOnce(first, last) {
    if (!this.#missing(first, last).length) return true;
    const request = new XMLHttpRequest();
    request.open("GET", this.#address(first, last + 1), false);
    try {
      request.send();
      this.#keep(this.data.token, first, JSON.parse(request.responseText).goods);
      return true;
    } catch {
      return false;
    }
  }

  #confirmed(table, row, column) {
    if (column < 0) {
      const term = LEADING_COLUMNS[table].at(column);
      return { text: this.data.beside[term][row], shade: 0, marks: 0, problem: this.data.problems[`${term} ${row}`] };
    }
    const good = this.#goods.get(column);
    if (!good?.[table]) return { text: null, shade: 0, marks: 0 };
    const { texts, shades, problems } = good[table];
    const shade = parseInt(shades[row], 2 * NEGATIVE);
    const isGiven = () => [...good.marks].some((digit) => parseInt(digit, 16) & GIVEN);
    const marks = this.isRow(table) ? GIVEN * isGiven() : parseInt(good.marks[row], 16);
    return { text: texts[row], shade: shade % NEGATIVE, isNegative: shade >= NEGATIVE, marks, problem: problems?.[row] };
  }

  #missing(first, last) {
    const { m, token } = this.data;
    return span(first, Math.min(last, m - 1)).filter((good) => this.#goods.get(good)?.token !== token);
  }

  #address(first, end) {
    return new URL(`${this.data.cells}/${this.data.token}/${first}/${end}`, document.baseURI);
  }

  async #fetch(part) {
    const [{ token }, first] = [this.data, part * GOODS_IN_A_FETCH];
    if (this.#fetching.has(token + part)) return;
    this.#fetching.add(token + part);
    try {
      const reply = await fetch(this.#address(first, first + GOODS_IN_A_FETCH));
      if (reply.status === OUTDATED) return; // Newer tables are on their way.
      const { goods } = await reply.json();
      if (token !== this.data.token) return;
      this.#keep(token, first, goods);
    } catch {
      this.#canFetch = false; // A proxy may pass only Streamlit's own routes.
    } finally {
      this.#fetching.delete(token + part);
    }
    this.onChange();
  }

  #askWithThePage() {
    clearTimeout(this.asking);
    this.asking = setTimeout(() => this.#missing(...this.inView).length && this.post(), 150);
  }

  #keep(token, first, goods) {
    if (this.#goods.size > MOST_GOODS_KEPT) {
      for (const good of this.#goods.keys()) if (!within(this.inView, good)) this.#goods.delete(good);
    }
    goods.forEach((good, k) => {
      const longest = longestShown(Object.values(good).flatMap((part) => part.texts ?? []));
      this.#goods.set(first + k, { ...good, token, longest });
    });
  }
}

const shapeOf = ({ m, agents, opened, measures }) => `${m} ${agents.length} ${opened} ${measures.map((each) => each.isRow)}`;

const within = (range, index) => Boolean(range) && range[0] <= index && index <= range[1];

// Where a line was before this edit; null if the edit added it.
function indexBefore(edit, index) {
  if (edit.do === "add") return index === edit.at ? null : index - (index > edit.at);
  if (edit.do === "remove" && index >= edit.lines[0]) return index + edit.lines[1] - edit.lines[0] + 1;
  return index;
}
