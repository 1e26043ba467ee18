// Corrections to how Streamlit sends entries and changes pages.

const PAGE_LINKS = '[data-testid="stSidebarNavLink"], [data-testid="stPageLink-NavLink"]';
const CONTROLS = "input, textarea, select, button, [role=option], .choose-row, [data-testid=stDataFrame]";
const TABLE = "#portal, [data-testid=stDataFrame]";
const TABLE_DELAY_MS = 150;
const NARROW_PX = 768;
const SENDING_MS = 40;
const NO_RUN_MS = 1200;
const LONGEST_WAIT_MS = 10000;

const listen = (type, listener) => window.addEventListener(type, listener, true);

// Streamlit adds a history entry whenever the address changes. The address follows every edit, so the back button
// would never leave the page. A change that stays on the same page replaces its entry instead.
function keepOneEntryForEachPage() {
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const samePage = new URL(url, location.href).pathname === location.pathname;
    return samePage ? history.replaceState(state, title, url) : push(state, title, url);
  };
}

// A table sits on a confirmed edit for 150 ms, and starts over with each further one. It has no setting for that,
// so the timer that it sets just after a key press is cut short.
function sendTableEditsAtOnce() {
  let pressedAt = -Infinity;
  const setTimer = window.setTimeout.bind(window);
  for (const type of ["keydown", "paste"]) {
    listen(type, ({ target }) => target.closest?.(TABLE) && (pressedAt = performance.now()));
  }
  window.setTimeout = (action, delay, ...rest) => {
    const isTheTables = delay === TABLE_DELAY_MS && performance.now() - pressedAt < NO_RUN_MS;
    return setTimer(action, isTheTables ? 0 : delay, ...rest);
  };
}

// Leaving a page discards whatever the server has not taken in yet, and a message from the old page that comes
// later brings that page back. So entries, changes of page and the solver's redraws take turns.
function takeTurns() {
  const app = document.querySelector("[data-test-script-state]");
  const isIdle = () => app.dataset.testScriptState === "notRunning";
  let [sentAt, ranAt, isRedrawing, held, leaving] = [-Infinity, -Infinity, false, null, null];
  // Only the new address proves that a change of page has arrived: the run that just ended may be an earlier one.
  const hasLeft = () => leaving?.path !== location.pathname || performance.now() - leaving.at > LONGEST_WAIT_MS;
  new MutationObserver(() => {
    if (isIdle()) ranAt = performance.now();
    if (hasLeft()) leaving = null;
  }).observe(app, { attributes: true });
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
}

// On a narrow screen the menu covers the page, and Streamlit closes it only for browsers that it takes for phones.
function closeMenuAfterChoice() {
  document.addEventListener("click", ({ target }) => {
    if (innerWidth >= NARROW_PX || !target.closest?.('[data-testid="stSidebarNavLink"]')) return;
    const close = "[data-testid=stSidebarCollapseButton] button[aria-expanded=true]";
    setTimeout(() => document.querySelector(close)?.click());
  });
}

export default function () {
  if (window.socialFairTakeTurn) return;
  keepOneEntryForEachPage();
  sendTableEditsAtOnce();
  takeTurns();
  closeMenuAfterChoice();
}
