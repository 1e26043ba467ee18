// The solver's status. It waits on the server for news and only then asks for the page to be redrawn, which costs
// far less than redrawing on a timer.
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function showProgress(element, { elapsed, seconds }) {
  element.querySelector("b").textContent = elapsed === null ? "waiting" : `${Math.round(elapsed)} s`;
  element.querySelector("progress").value = (elapsed ?? 0) / seconds;
}

async function watch(element, url, redraw) {
  const isCurrent = () => element.isConnected && element.url === url;
  while (isCurrent()) {
    const report = await fetch(url, { cache: "no-store" }).then((reply) => reply.json()).catch(() => null);
    if (!isCurrent()) return;
    if (report?.news === false) {
      showProgress(element, report);
      continue;
    }
    // A redraw sent now could overtake what the visitor has just done, such as a change of page.
    while (isCurrent() && window.socialFairTakeTurn?.() === false) await pause(30);
    if (isCurrent() && report) redraw();
    await pause(2000);
  }
}

export default function ({ data, parentElement, setStateValue }) {
  const element = parentElement.querySelector("#solver-status");
  const button = element.querySelector("button");
  element.dataset.state = data.state;
  element.querySelector("span").textContent = data.text;
  button.textContent = data.button;
  button.onclick = () => setStateValue(data.state === "working" ? "stop" : "retry", Date.now());
  if (element.url === data.url) return;
  element.url = data.url;
  if (data.url) {
    showProgress(element, data);
    watch(element, data.url, () => setStateValue("news", Date.now()));
  }
}
