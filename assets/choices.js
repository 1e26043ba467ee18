// Shows HTML from the server, and reports which of its buttons and menus the visitor uses.
const REMEMBERED = 40;
const PHONE_PX = 640;

function listenForShortcuts(element) {
  const listener = (event) => {
    if (!element.isConnected) return document.removeEventListener("keydown", listener);
    const keyIsTaken = event.target.closest("input, textarea, select, [role=slider], [role=listbox], .scroll");
    if (keyIsTaken || event.altKey || event.ctrlKey || event.metaKey) return;
    const button = element.querySelector(`[aria-keyshortcuts~="${CSS.escape(event.key)}"]`);
    if (button) event.preventDefault();
    button?.click();
  };
  document.addEventListener("keydown", listener);
  return true;
}

export default function ({ data, parentElement, setStateValue }) {
  const element = parentElement.querySelector("div");
  if (element.shown !== data) {
    // Replacing the HTML must not take the keyboard focus or the scroll position away.
    const controls = () => [...element.querySelectorAll("button, select")];
    const focused = controls().indexOf(document.activeElement);
    const scrolled = [...element.querySelectorAll(".scroll")].map((box) => [box.scrollLeft, box.scrollTop]);
    element.innerHTML = element.shown = data;
    element.querySelectorAll(".scroll").forEach((box, index) => box.scrollTo(...(scrolled[index] ?? [0, 0])));
    controls()[focused]?.focus({ preventScroll: true });
  }
  const choose = (choice) => {
    const time = (window.socialFairChoiceTime = Math.max(Date.now(), (window.socialFairChoiceTime ?? 0) + 1));
    element.choices = [...(element.choices ?? []).slice(-REMEMBERED), [time, choice]];
    setStateValue("choices", element.choices);
  };
  element.onclick = ({ target }) => {
    const button = target.closest("button") ?? target.closest(".choose-row tbody tr")?.querySelector("button");
    if (button) choose(button.value);
    // On a phone, what the row opens lies below the table.
    if (button?.closest(".choose-row") && innerWidth <= PHONE_PX) {
      document.querySelector(".st-key-chosen-row")?.scrollIntoView({ behavior: "smooth" });
    }
  };
  element.onchange = ({ target }) => choose(target.value);
  element.listening ??= listenForShortcuts(element);
}
