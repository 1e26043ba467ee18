// Shows HTML from the server, and reports which of its buttons and menus the visitor uses.
// Each choice has a time stamp, because Streamlit merges quick presses of a button into one.
const REMEMBERED = 40;
const PHONE_PX = 640;
const CONTROLS = "button, select, input, summary";

// A menu keeps the focus after a choice, and a remote control must work all the same. So a control holds on to a key
// only where it needs it: the arrows and letters in an open list, in text, on a slider or in a table.
function isTaken({ key, target }, element) {
  if (key.startsWith("Page")) return target.matches("textarea");
  if (target.closest("textarea, [role=listbox], [role=combobox][aria-expanded=true]")) return true;
  if (target.type === "range" && element.contains(target)) return false;
  if (target.matches("[role=combobox]")) return !key.startsWith("Arrow");
  return Boolean(target.closest("input, select, [role=slider], [role=radio], .scroll"));
}

// They would cover what the key moves.
function closeMenus(target) {
  if (target.matches("[role=combobox][aria-expanded=true], [data-testid=stPopoverBody] input")) target.blur();
  document.querySelector("[data-testid=stMain] [data-testid=stPopoverButton][aria-expanded=true]")?.click();
}

function listenForShortcuts(element) {
  const listener = (event) => {
    if (!element.isConnected) return document.removeEventListener("keydown", listener, true);
    const button = element.querySelector(`[aria-keyshortcuts~="${CSS.escape(event.key)}"]`);
    if (!button || event.altKey || event.ctrlKey || event.metaKey || isTaken(event, element)) return;
    event.preventDefault();
    event.stopPropagation();
    closeMenus(event.target);
    button.click();
  };
  document.addEventListener("keydown", listener, true);
  return true;
}

// Replacing the HTML must not take the keyboard focus or the scroll position away, nor close what was unfolded.
function replaceHtml(element, html) {
  const all = (selector) => [...element.querySelectorAll(selector)];
  const focused = all(CONTROLS).indexOf(document.activeElement);
  const unfolded = all("details").map((fold) => fold.open);
  const scrolled = all(".scroll").map((box) => [box.scrollLeft, box.scrollTop]);
  element.innerHTML = element.shown = html;
  all("details").forEach((fold, index) => (fold.open ||= unfolded[index] ?? false));
  all(".scroll").forEach((box, index) => box.scrollTo(...(scrolled[index] ?? [0, 0])));
  all(CONTROLS)[focused]?.focus({ preventScroll: true });
}

export default function ({ data: [data], parentElement, setStateValue }) {
  const element = parentElement.querySelector("div");
  if (element.shown !== data) replaceHtml(element, data);
  const choose = (choice) => {
    const time = (window.socialFairChoiceTime = Math.max(Date.now(), (window.socialFairChoiceTime ?? 0) + 1));
    // A restarted server would take the earlier ones for new.
    const recent = (element.choices ?? []).filter(([at]) => at > (window.socialFairConnectedAt ?? 0));
    element.choices = [...recent.slice(-REMEMBERED), [time, choice]];
    setStateValue("choices", element.choices);
  };
  element.onclick = ({ target }) => {
    const row = target.closest("summary") ? null : target.closest(".choose-row tbody tr");
    const button = target.closest("button") ?? row?.querySelector("button");
    if (button) choose(button.value);
    // On a phone, what the row opens lies below the table.
    if (button?.closest(".choose-row") && innerWidth <= PHONE_PX) {
      document.querySelector(".st-key-chosen-row")?.scrollIntoView({ behavior: "smooth" });
    }
  };
  element.onchange = ({ target }) => choose(target.value);
  element.listening ??= listenForShortcuts(element);
}
