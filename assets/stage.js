// Shows a frame of a rule's run. On a move to the next or the last frame, goods travel from where they were.
const FLIGHT_MS = 850;
const BEND = 0.14; // That of the arrows, so that a bundle follows the arrow that pointed at it.

const centre = (element) => {
  const { left, top, width, height } = element.getBoundingClientRect();
  return { x: left + width / 2, y: top + height / 2 };
};

function places(stage, kind) {
  return new Map([...stage.querySelectorAll(`[data-${kind}]`)].map((element) => [element.dataset[kind], centre(element)]));
}

function fly(piece, from) {
  const to = centre(piece);
  const [x, y] = [from.x - to.x, from.y - to.y];
  if (Math.hypot(x, y) < 2) return false;
  const frames = Array.from({ length: 13 }, (_, index) => {
    const left = 1 - index / 12;
    const bulge = 2 * left * (1 - left);
    const scale = 1 + bulge * Math.min(Math.hypot(x, y) / 200, 0.7);
    return { zIndex: 3, transform: `translate(${x * left + y * BEND * bulge}px, ${y * left - x * BEND * bulge}px) scale(${scale})` };
  });
  piece.animate(frames, { duration: FLIGHT_MS, easing: "ease-in-out" });
  return true;
}

// The arrows that explain a move stay until the goods have landed.
function holdArrows(stage, earlier) {
  const arrows = stage.querySelector(".board > svg");
  const timing = { duration: 250, delay: FLIGHT_MS - 100, fill: "backwards" };
  earlier.setAttribute("aria-hidden", "true");
  arrows.after(earlier);
  arrows.animate({ opacity: [0, 1] }, timing);
  earlier.animate({ opacity: [1, 0] }, timing).onfinish = () => earlier.remove();
}

// On a narrow screen the table scrolls, and the deciding cell must be in view.
function keepInView(box, scrolled) {
  box.scrollLeft = scrolled;
  const cell = box.querySelector(".chosen") ?? box.querySelector(".lit");
  if (!cell) return;
  const [inner, outer] = [cell.getBoundingClientRect(), box.getBoundingClientRect()];
  const names = box.querySelector("th[scope=row]").offsetWidth;
  if (inner.left < outer.left + names || inner.right > outer.right) box.scrollLeft += inner.left - outer.left - (names + outer.width) / 2;
}

// Pointing at an arrow marks the two figures that it compares.
function explainArrow(stage, target) {
  const [agent, envied] = target.closest("g[data-pair]")?.dataset.pair.split("-") ?? [];
  for (const cell of stage.querySelectorAll(".values [data-pair]")) {
    cell.classList.toggle("pointed", [`${agent}-${agent}`, `${agent}-${envied}`].includes(cell.dataset.pair));
  }
}

// The parts stay and only their content changes, so a screen reader follows the narration.
function create(frame) {
  frame.innerHTML = `<div class="stage"><div class="narration" data-part="narration" aria-live="polite"></div>
    <div class="side"><div data-part="table"></div><div data-part="drawing"></div></div>
    <div class="side"><div data-part="graph"></div><div data-part="code"></div></div></div>`;
  frame.onpointerover = ({ target }) => explainArrow(frame, target);
}

export default function showFrame({ data: [data], parentElement }) {
  dispatchEvent(new Event("socialfair-drawn")); // A step redraws only this, and page.js waits to hear of it.
  const frame = parentElement.querySelector(".stage-frame");
  if (!frame.shown) create(frame);
  const [stage, shown] = [frame.firstChild, frame.shown];
  const isMove = shown?.run === data.run && Math.abs(shown.number - data.number) === 1;
  const [before, arrows] = [places(stage, "good"), stage.querySelector(".board > svg")];
  const table = stage.querySelector(".numbers");
  const [scrolled, hadFocus] = [table?.scrollLeft ?? 0, table === document.activeElement];
  for (const [name, html] of Object.entries(data.parts)) {
    if (shown?.parts[name] !== html) stage.querySelector(`[data-part="${name}"]`).innerHTML = html;
  }
  frame.shown = data;
  keepInView(stage.querySelector(".numbers"), scrolled);
  if (hadFocus) stage.querySelector(".numbers").focus({ preventScroll: true });
  if (!isMove || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  const sources = data.number > shown.number ? places(stage, "source") : new Map();
  const flights = [...stage.querySelectorAll("[data-good]")].map((piece) => {
    const from = before.get(piece.dataset.good) ?? (piece.matches(".now") && sources.get(piece.dataset.good));
    return from && fly(piece, from);
  });
  if (flights.includes(true) && !arrows.isConnected) holdArrows(stage, arrows);
}
