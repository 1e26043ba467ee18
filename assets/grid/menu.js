// The menu for the selected cells.

import { button, clamp, element, span } from "./dom.js";
import { BANNED, INELIGIBLE, PINNED } from "./model.js";

const MARGIN = 6;

export class Menu {
  root = element("div", {
    class: "grid-menu",
    role: "menu",
    popover: "manual",
    "aria-label": "Selected cells",
    onkeydown: (event) => this.#onKey(event),
  });

  constructor() {
    document.addEventListener("pointerdown", ({ target }) => {
      if (!target.closest(".grid-menu, .grid-bar [aria-haspopup]")) this.close(false);
    });
  }

  get isOpen() {
    return this.root.matches(":popover-open");
  }

  // It opens under `box`, and gives the focus back to `opener`.
  open(table, box, opener) {
    const item = ([label, action]) =>
      button(label, () => (this.close(false), table.focus(), action()), { role: "menuitem", tabindex: -1 });
    const groups = [aboutCells(table), aboutLines(table, "agent"), aboutLines(table, "good"), aboutAll(table)];
    const filled = groups.map((group) => group.filter(Boolean).map(item)).filter((group) => group.length);
    this.root.replaceChildren(...filled.flatMap((group) => [element("hr"), ...group]).slice(1));
    this.opener = opener;
    this.root.togglePopover(true);
    const { offsetWidth, offsetHeight, style } = this.root;
    style.left = `${clamp(box.left, MARGIN, innerWidth - offsetWidth - MARGIN)}px`;
    style.top = `${clamp(box.bottom, MARGIN, innerHeight - offsetHeight - MARGIN)}px`;
    this.root.querySelector("button").focus({ preventScroll: true });
  }

  close(returnsFocus) {
    if (!this.isOpen) return;
    this.root.hidePopover();
    if (returnsFocus) this.opener.focus({ preventScroll: true });
  }

  #onKey(event) {
    const items = [...this.root.querySelectorAll("button")];
    const at = items.indexOf(document.activeElement);
    const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) items.at(next % items.length).focus();
    else if (event.key === "Escape" || event.key === "Tab") this.close(true);
    else return;
    event.preventDefault();
  }
}

function aboutCells(table) {
  const area = table.selection.area(0);
  if (!area || table.isRow) return [];
  const restrict = (to) => () => table.model.edit({ do: "restrict", ...area, to });
  const [isPinned, isBanned] = [table.allHave(PINNED), table.allHave(BANNED)];
  const { row, column } = table.selection.active;
  const marks = row >= 0 && column >= 0 ? table.model.cell(table.name, row, column).marks : 0;
  return [
    [table.allHave(INELIGIBLE) ? "Mark as eligible" : "Mark as not eligible", () => table.toggleEligible()],
    area.rows[0] === area.rows[1] && !isPinned && ["Pin: must get this", restrict("pin")],
    !isBanned && ["Ban: must not get this", restrict("ban")],
    (marks & (PINNED | BANNED) || !table.selection.isOneCell) && ["Lift pins and bans", restrict("free")],
  ];
}

function aboutLines(table, kind) {
  const { model, selection } = table;
  const [first, last] = kind === "agent" ? selection.rows : selection.columns;
  if (last < 0 || (kind === "agent" && table.isRow)) return [];
  const lines = [Math.max(first, 0), last];
  const count = span(...lines).length;
  const noun = model.noun(kind);
  const which = count > 1 ? `${count.toLocaleString("en")} ${model.noun(kind, count)}` : `${noun} “${model.name(kind, last) ?? "…"}”`;
  const name = kind === "agent" ? { row: last, column: table.left } : { row: -1, column: last };
  const remove = () => (model.edit({ do: "remove", kind, lines }), table.select(selection.active));
  const optional = !span(...lines).every((good) => model.isOptional(good));
  const setOptional = () => model.edit({ do: "optional", columns: lines, optional });
  const hasCopies = kind === "good" && count === 1 && model.hasCopies(last);
  return [
    kind === "good" && [optional ? "Optional: may be left out" : "Not optional: must be placed", setOptional],
    count === 1 && [hasCopies ? "Rename, or change the number" : `Rename ${noun}`, () => (table.select(name), table.open(true))],
    hasCopies && ["Give each copy its own column", () => model.edit({ do: "split", index: last })],
    [`Insert ${noun} ${kind === "agent" ? "above" : "to the left"}`, () => table.add(kind, lines[0])],
    (kind === "good" || count < model.count(kind)) && [`Remove ${which}`, remove],
  ];
}

function aboutAll(table) {
  return [
    ["Copy the whole table", () => (table.selectAll(), document.execCommand("copy"))],
    ["Add a measure, such as cost", () => table.model.edit({ do: "add-measure" })],
    [`Swap ${table.model.noun("agent", 2)} and ${table.model.noun("good", 2)}`, () => table.model.edit({ do: "transpose" })],
  ];
}
