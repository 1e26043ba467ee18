// The host's side of a room: it has the browser keep the key, and asks for a redraw when an answer has come.
const LOOK_EVERY_MS = 600;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function watch(element) {
  while (element.isConnected) {
    const { news, claim } = element.room;
    if (element.claimed !== claim && (await fetch(claim, { redirect: "manual" }).catch(() => null))) element.claimed = claim;
    await pause(LOOK_EVERY_MS);
    const reply = await fetch(news).then((reply) => reply.text()).catch(() => null);
    if (!reply?.startsWith("room ") || reply === `room ${element.room.stamp}`) continue;
    // A redraw sent now could overtake what the host has just done.
    if (element.isConnected && window.socialFairTakeTurn?.() !== false) element.redraw();
  }
}

export default function ({ data: [data], parentElement, setStateValue }) {
  const element = parentElement.querySelector("div");
  const isWatched = "room" in element;
  Object.assign(element, { room: data, redraw: () => setStateValue("news", Date.now()) });
  if (!isWatched) watch(element);
}
