// How wide the agents' names and the goods' columns are. All tables use the same, so that they line up.

import { clamp, span } from "./dom.js";

const DIGIT_WIDTH = 8;
const WIDEST_COMMON = 170;

const ruler = document.createElement("canvas").getContext("2d");
const measured = new Map();
document.fonts.addEventListener("loadingdone", () => measured.clear());

export class Widths {
  // Where goods are loaded bit by bit, all have this width, so that scrolling does not jump. It only ever grows.
  common = 0;

  update(model, font) {
    const longest = Math.max(
      ...span(0, model.count("agent") - 1).map((row) => textWidth(model.name("agent", row), 14, font)),
    );
    this.names = Math.ceil(clamp(longest + 24, 72, Math.min(200, innerWidth / 3.4)));
    const own = (good) =>
      Math.max(headingWidth(model.name("good", good) ?? "", font), numberWidth(model.longest(good)));
    const goods = span(0, model.count("good") - 1);
    if (model.data.isWhole) return void (this.goods = goods.map(own));
    this.common = Math.min(
      Math.max(this.common, ...span(model.inView[0], model.inView[1] + 10).map(own)),
      WIDEST_COMMON,
    );
    this.goods = goods.fill(this.common);
  }
}

// With room for separators, and for the sign of a pin or ban.
export const numberWidth = (digits) => clamp(digits * DIGIT_WIDTH + 22 + Math.max(0, digits - 6), 54, 600);

// A good's name may take two lines.
function headingWidth(name, font) {
  const words = name.split(" ");
  const lines = (cut) => [words.slice(0, cut), words.slice(cut)].map((line) => textWidth(line.join(" "), 12, font));
  const narrowest = Math.min(...span(1, Math.min(words.length, 6)).map((cut) => Math.max(...lines(cut))));
  return Math.ceil(Math.min(narrowest + 14, WIDEST_COMMON));
}

function textWidth(text, size, font) {
  const key = `${size} ${text}`;
  if (!measured.has(key)) {
    ruler.font = `600 ${size}px ${font}`;
    measured.set(key, ruler.measureText(text).width);
  }
  return measured.get(key);
}
