// Corrections to how Streamlit sends entries, changes pages and delivers files.

const PAGE_LINKS = '[data-testid="stSidebarNavLink"], [data-testid="stPageLink-NavLink"]';
// Those that may send an entry. The button that opens the menu sends none, and a change of page always follows it.
const CONTROLS = "input, textarea, select, button:not([data-testid=stExpandSidebarButton]), [role=option], .choose-row";
const PARAGRAPH = ".st-key-download-panel textarea";
const OPEN_POPOVER = "[data-testid=stPopoverButton][aria-expanded=true]";
const NARROW_PX = 768;
const SENDING_MS = 40;
const TYPING_PAUSE_MS = 700;
const NO_RUN_MS = 1200;
const LONGEST_WAIT_MS = 10000;
const FILE_KEPT_MS = 600000;
const PNG_SCALE = 3;
const KEY_LINE_PX = 16;
const AXIS_PX = 60;
const NO_ROUTE = "A proxy answered in place of the server. It must pass socialfair-files/.";

let tellServer;

const listen = (type, listener) => window.addEventListener(type, listener, true);

// Streamlit adds a history entry whenever the address changes. The address follows every edit, so the back button
// would never leave the page. A change that stays on the same page replaces its entry instead.
function keepOneEntryForEachPage() {
  // A run that was under way when Back was pressed would enter its own page again. Only a visitor changes pages.
  let wentBack = false;
  listen("popstate", () => (wentBack = true));
  for (const type of ["click", "keydown"]) listen(type, () => (wentBack = false));
  const isSpared = (url) => {
    const isThisPage = new URL(url, location.href).pathname === location.pathname;
    if (isThisPage) queueMicrotask(() => history.replaceState({}, "", url));
    return isThisPage || wentBack;
  };
  if (window.navigation) {
    return navigation.addEventListener("navigate", (event) => {
      const isNewEntry = event.navigationType === "push" && event.destination.sameDocument && !event.hashChange;
      if (isNewEntry && isSpared(event.destination.url)) event.preventDefault();
    });
  }
  // A browser from before the Navigation API offers no other way.
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => isSpared(url) || push(state, title, url);
}

// Leaving a page discards whatever the server has not taken in yet, and a message from the old page that comes
// later brings that page back. So entries, changes of page and the solver's redraws take turns.
function takeTurns(app) {
  const isIdle = () => app.dataset.testScriptState === "notRunning";
  let [sentAt, ranAt, isRedrawing, held, leaving] = [-Infinity, -Infinity, false, null, null];
  // Only the new address proves that a change of page has arrived: the run that just ended may be an earlier one.
  const hasLeft = () => leaving?.path !== location.pathname || performance.now() - leaving.at > LONGEST_WAIT_MS;
  new MutationObserver(() => {
    if (isIdle()) ranAt = performance.now();
    if (hasLeft()) leaving = null;
  }).observe(app, { attributes: true });
  // A quick run is drawn in one go, and the state above never changes. Components that it reached say so.
  listen("socialfair-drawn", () => isIdle() && (ranAt = performance.now()));
  const noteSent = () => void (sentAt = performance.now());
  // Either a run has ended since, or it is plain that the entry starts none.
  const hasArrived = () => ranAt > sentAt || performance.now() - sentAt > (isIdle() ? NO_RUN_MS : LONGEST_WAIT_MS);

  for (const type of ["keydown", "paste"]) listen(type, ({ target }) => target.closest?.(CONTROLS) && noteSent());
  // A click elsewhere confirms the text that is being typed.
  listen("pointerdown", () => document.activeElement.matches("input, textarea") && noteSent());
  listen("popstate", noteSent);
  listen("click", (event) => {
    const link = event.target.closest?.(PAGE_LINKS);
    if (!link) return event.target.closest?.(CONTROLS) && noteSent();
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    clearTimeout(held);
    held = null;
    if (hasArrived() && !isRedrawing) {
      leaving = link.ariaCurrent === "page" ? null : { path: location.pathname, at: performance.now() };
      return noteSent();
    }
    event.preventDefault();
    event.stopPropagation();
    held = setTimeout(() => ((held = null), link.click()), 20);
  });
  window.socialFairTakeTurn = () => {
    if (held !== null || !isIdle() || !hasArrived() || !hasLeft()) return false;
    // A timer, unlike the clock, cannot run out before a busy browser has sent the redraw.
    isRedrawing = true;
    setTimeout(() => (isRedrawing = false), SENDING_MS);
    return true;
  };
  return hasArrived;
}

// On a narrow screen the menu covers the page, and Streamlit closes it only for browsers that it takes for phones.
function closeMenuAfterChoice() {
  document.addEventListener("click", ({ target }) => {
    if (innerWidth >= NARROW_PX || !target.closest?.('[data-testid="stSidebarNavLink"]')) return;
    const close = "[data-testid=stSidebarCollapseButton] button[aria-expanded=true]";
    setTimeout(() => document.querySelector(close)?.click());
  });
}

// Streamlit puts a popover at the end of the document. Tab enters it from its button, and leaving it leads back there.
function tabThroughPopovers() {
  listen("keydown", (event) => {
    if (event.key !== "Tab") return;
    const [button, panel] = [OPEN_POPOVER, "[data-testid=stPopoverBody]"].map((each) => document.querySelector(each));
    if (!button || !panel) return;
    if (event.target === button && !event.shiftKey) Object.assign(panel, { tabIndex: -1 }).focus();
    if (!panel.contains(document.activeElement)) return;
    // Its controls come only with the run that opens it.
    if (!event.shiftKey && !panel.querySelector("a, button, input, textarea")) return event.preventDefault();
    // The browser knows best which control is the last, so a stop beyond it catches the focus.
    const exit = Object.assign(document.createElement("span"), { tabIndex: 0, style: "position: fixed; top: 0" });
    exit.onfocus = () => {
      button.focus();
      button.click();
    };
    panel.insertAdjacentElement(event.shiftKey ? "beforebegin" : "afterend", exit);
    setTimeout(() => exit.remove());
  });
}

// A restarted server knows neither this page nor its parts that are redrawn alone, and would drop their entries for
// good. Streamlit asks for a whole run only after some kinds of run.
function runAfterReconnecting(app) {
  new MutationObserver(() => {
    if (app.dataset.testConnectionState !== "CONNECTED") return;
    window.socialFairConnectedAt = Date.now();
    tellServer("connected", Date.now());
  }).observe(app, { attributeFilter: ["data-test-connection-state"] });
}

// Streamlit sends a text only when it loses the focus, so Escape or a reload would lose the author's paragraph.
function sendParagraphEarly() {
  const confirm = { key: "Enter", ctrlKey: true, metaKey: true, bubbles: true };
  const send = (box) => box.dispatchEvent(new KeyboardEvent("keydown", confirm));
  let pause;
  listen("input", ({ target }) => {
    if (!target.matches(PARAGRAPH)) return;
    clearTimeout(pause);
    pause = setTimeout(send, TYPING_PAUSE_MS, target);
  });
  listen("keydown", ({ key, target }) => key === "Escape" && target.matches?.(PARAGRAPH) && send(target));
}

// The server makes a file when it is asked for it, and answers 202 until it is ready.
async function fetchFile(url, onWait) {
  const reply = await fetch(url).catch(() => Promise.reject(new Error("The server cannot be reached.")));
  const name = reply.headers.get("Content-Disposition")?.split("''")[1];
  if (name) return { name: decodeURIComponent(name), content: await reply.blob() };
  const { socialfair: message } = await reply.json().catch(() => ({}));
  if (reply.status !== 202 || !message) throw new Error(message ?? NO_ROUTE);
  onWait(message);
  return fetchFile(url, onWait);
}

// On white, whatever the theme. The page explains a chart beside it; a file gets the lines of `meta` below it.
async function chartFile(link) {
  const drawn = () => document.querySelector(`.st-key-${link.dataset.chart} .js-plotly-plot:has(.main-svg)`);
  while (link.isConnected && !drawn()) await new Promise((resume) => setTimeout(resume, 100)); // Plotly loads late.
  if (!drawn()) throw new Error("The chart has left the page.");
  const { data, layout, clientWidth } = drawn();
  const axis = { gridcolor: "#e3e6ea", zerolinecolor: "#c4c9d0", title: { standoff: 12 } };
  const template = { layout: { xaxis: axis, yaxis: axis } };
  const onPaper = { ...layout, template, font: { size: 14, color: "#222" }, paper_bgcolor: "#fff", plot_bgcolor: "#fff" };
  const key = layout.meta ?? [];
  const room = KEY_LINE_PX * key.length;
  const place = { xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", yshift: -AXIS_PX };
  onPaper.annotations = key.length ? [{ ...place, text: key.join("<br>"), align: "left", showarrow: false, font: { size: 12 } }] : [];
  onPaper.margin = { ...layout.margin, b: AXIS_PX + room + 8 };
  const size = { width: Math.max(clientWidth, 640), height: layout.height + room };
  const svg = await Plotly.toImage({ data, layout: onPaper }, { format: "svg", imageDataOnly: true, ...size });
  return { name: `${link.dataset.chart}.svg`, content: new Blob([svg], { type: "image/svg+xml" }) };
}

async function asPng({ name, content }) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(content) });
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return { name: name.replace(/svg$/, "png"), content: await canvas.convertToBlob() };
}

// Its note lies outside the panel of the button, which may be closed by then.
async function download(link) {
  const create = (tag, properties) => Object.assign(document.createElement(tag), properties);
  document.querySelector(".download-note.error")?.remove();
  const note = create("p", { className: "download-note", role: "status" });
  document.querySelector(".stApp").append(note);
  try {
    const url = `${link.href}?press=${Math.random()}`;
    const file = await (link.dataset.chart ? chartFile(link) : fetchFile(url, (message) => (note.textContent = message)));
    const { name, content } = "png" in link.dataset ? await asPng(file) : file;
    const href = URL.createObjectURL(content);
    create("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), FILE_KEPT_MS);
    note.remove();
  } catch (error) {
    note.classList.add("error");
    const close = create("button", { textContent: "Close", onclick: () => note.remove() });
    note.replaceChildren(`The file was not saved. ${error.message}`, close);
  }
}

export default function ({ data: [openingAddress], setStateValue }) {
  if (openingAddress) history.replaceState({}, "", `?${openingAddress}${location.hash}`);
  tellServer = setStateValue;
  if (window.socialFairTakeTurn) return;
  keepOneEntryForEachPage();
  const app = document.querySelector("[data-test-script-state]");
  const hasArrived = takeTurns(app);
  runAfterReconnecting(app);
  // The table editor's last edits, when its own page has gone.
  listen("socialfair-edits", ({ detail }) => tellServer("edits", detail));
  closeMenuAfterChoice();
  tabThroughPopovers();
  sendParagraphEarly();
  // The brief must hold the paragraph that was typed just before.
  let isTyped = false;
  listen("input", ({ target }) => (isTyped ||= target.matches(PARAGRAPH)));
  listen("click", async (event) => {
    const link = event.target.closest?.('a[href^="socialfair-files/"], a[data-chart]');
    if (!link) return;
    event.preventDefault();
    while (isTyped && !hasArrived()) await new Promise((resume) => setTimeout(resume, SENDING_MS));
    isTyped = false;
    download(link);
  });
}
