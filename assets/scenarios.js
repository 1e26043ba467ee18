// Keeps the scenarios in this browser, because a reload starts a new session and they do not fit in the address.
// IndexedDB, unlike localStorage, has room for large instances.
const STORE = "scenarios";
const REPEAT_MS = 3000;
const tabs = (window.socialFairTabs ??= new BroadcastChannel("socialfair"));

// Resolves with the result of the request that `work` returns, once the transaction is complete.
function inStore(mode, work) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("socialfair", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onerror = reject;
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(STORE, mode);
      const request = work(transaction.objectStore(STORE));
      transaction.oncomplete = () => resolve(request?.result);
      transaction.onabort = reject;
      opening.result.close();
    };
  });
}

// Writes what the server has for the browser, and returns the records that the server has not seen.
async function exchange({ unsaved, seen }) {
  await inStore("readwrite", (store) => {
    unsaved.forEach(([key, text], order) => {
      if (text === null) store.delete(key);
      else store.put({ text, at: Date.now() + order }, key);
    });
  });
  if (unsaved.length) tabs.postMessage("changed");
  const keys = (await inStore("readonly", (store) => store.getAllKeys())).filter((key) => !seen.includes(key));
  const read = async (key) => ({ key, ...(await inStore("readonly", (store) => store.get(key))) });
  const records = (await Promise.all(keys.map(read))).filter(({ text }) => text);
  return records.sort((a, b) => a.at - b.at).map(({ key, text }) => [key, text]);
}

export default function ({ data: [data], parentElement, setTriggerValue }) {
  const element = parentElement.querySelector("div");
  const isDone = data.restored && !data.unsaved.length;
  const task = `${data.revision} ${data.seen.length} ${isDone}`;
  element.dataset.store = isDone ? "saved" : "busy";
  if (element.task === task) return;
  element.task = task;
  const send = (reply) => {
    if (!element.isConnected || element.task !== task || (isDone && !reply.records.length)) return;
    // A reply sent now could overtake a change of page, and one that is sent may be lost in a newer run.
    const mayGo = window.socialFairTakeTurn?.() !== false;
    if (mayGo) setTriggerValue("reply", { ...reply, revision: data.revision });
    setTimeout(() => send(reply), mayGo ? REPEAT_MS : 30);
  };
  const synchronise = () => exchange(data).then((records) => send({ records }), () => send({ records: [], failed: true }));
  // With something unsaved, two tabs would answer each other for ever. The server's receipt leads here anyway.
  tabs.onmessage = () => isDone && synchronise();
  synchronise();
}
