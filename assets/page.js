// Two corrections to how Streamlit changes pages.

const PAGE_LINKS = '[data-testid="stSidebarNavLink"], [data-testid="stPageLink-NavLink"]';
const CONTROLS = "input, textarea, select, button, [role=option], [role=slider], .choose-row";
// A table waits this long before it sends an edit.
const TABLE_DELAY_MS = 150;
const NO_RUN_MS = 1200;
const LONGEST_WAIT_MS = 10000;

// Streamlit adds a history entry whenever the address changes. The address follows every edit, so the back button
// would never leave the page. A change that stays on the same page replaces its entry instead.
function keepOneEntryForEachPage() {
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const samePage = new URL(url, location.href).pathname === location.pathname;
    return samePage ? history.replaceState(state, title, url) : push(state, title, url);
  };
}

// Leaving a page discards whatever the server has not taken in yet. So after an entry, a link to another page waits
// until a run has ended, or until it is plain that the entry starts none.
function letEntriesArriveFirst() {
  const app = document.querySelector("[data-test-script-state]");
  const isIdle = () => app.dataset.testScriptState === "notRunning";
  let sentAt = -Infinity;
  let ranAt = -Infinity;
  new MutationObserver(() => isIdle() && (ranAt = performance.now())).observe(app, { attributes: true });
  const hasArrived = () => {
    const waited = performance.now() - sentAt;
    return ranAt > sentAt || waited > (isIdle() ? NO_RUN_MS : LONGEST_WAIT_MS);
  };
  const noteEntry = (target) => {
    const inTable = target.closest?.("#portal, [data-testid=stDataFrame]");
    if (inTable || target.closest?.(CONTROLS)) sentAt = performance.now() + (inTable ? TABLE_DELAY_MS : 0);
  };
  const listen = (type, listener) => window.addEventListener(type, listener, true);
  for (const type of ["keydown", "paste"]) listen(type, ({ target }) => noteEntry(target));
  // A click elsewhere confirms the text that is being typed.
  listen("pointerdown", () => document.activeElement.matches("input, textarea") && noteEntry(document.activeElement));
  let held = null;
  listen("click", (event) => {
    const link = event.target.closest?.(PAGE_LINKS);
    if (!link) return noteEntry(event.target);
    clearTimeout(held);
    if (hasArrived() || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    event.stopPropagation();
    held = setTimeout(() => link.click(), 30);
  });
}

export default function () {
  if (window.socialFairPage) return;
  window.socialFairPage = true;
  keepOneEntryForEachPage();
  letEntriesArriveFirst();
}
