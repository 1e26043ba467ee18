// The solver's status. It waits on the server for news and only then asks for the page to be redrawn, which costs
// far less than redrawing on a timer. Where that route fails, as behind some proxies, it does redraw on a timer.
const REPLY_MS = 4000;
const QUICKEST_WAIT_MS = 200;
const TIMER_MS = 700;
const ROUTE_RESTS_MS = 30000;
const REDRAW_MS = 2000;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function showProgress(element, { elapsed, seconds, delay }) {
  element.querySelector("b").textContent = `${Math.round(elapsed)} s`;
  element.querySelector("small").textContent = delay;
  element.querySelector("progress").value = elapsed / seconds;
}

// The server's report, or null if anything else came, or nothing.
async function askForNews(element, url) {
  const askedAt = performance.now();
  if (askedAt < element.routeRestsUntil) return null;
  const report = await fetch(url, { cache: "no-store", redirect: "error", signal: AbortSignal.timeout(REPLY_MS) })
    .then((reply) => reply.json())
    .catch(() => null);
  // The server takes its time to say that there is no news. Only a cache says so at once.
  if (report?.news === true || (report?.news === false && performance.now() - askedAt > QUICKEST_WAIT_MS)) return report;
  element.routeRestsUntil = performance.now() + ROUTE_RESTS_MS;
  return null;
}

async function watch(element, url, redraw) {
  const isCurrent = () => element.isConnected && element.url === url;
  while (isCurrent()) {
    const report = await askForNews(element, url);
    if (!report) await pause(TIMER_MS);
    if (!isCurrent()) return;
    if (report?.news === false) {
      showProgress(element, report);
      continue;
    }
    // A redraw sent now could overtake what the visitor has just done, such as a change of page.
    while (isCurrent() && window.socialFairTakeTurn?.() === false) await pause(30);
    if (isCurrent()) redraw();
    await pause(REDRAW_MS);
  }
}

export default function ({ data: [data], parentElement, setStateValue }) {
  const element = parentElement.querySelector("#solver-status");
  dispatchEvent(new Event("socialfair-drawn"));
  const button = element.querySelector("button");
  element.dataset.state = data.state;
  element.querySelector("span").textContent = data.text;
  element.querySelector("small").textContent = data.delay ?? "";
  button.textContent = data.button;
  button.hidden = !data.button;
  button.onclick = () => setStateValue(data.state === "working" ? "stop" : "retry", Date.now());
  if (element.url === data.url) return;
  element.url = data.url;
  if (data.url) {
    showProgress(element, data);
    watch(element, data.url, () => setStateValue("news", Date.now()));
  }
}
