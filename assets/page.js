// Streamlit adds a history entry whenever the address changes. The address follows every edit, so the back button
// would never leave the page. A change that stays on the same page replaces its entry instead.
export default function () {
  if (window.socialFairHistory) return;
  window.socialFairHistory = true;
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const samePage = new URL(url, location.href).pathname === location.pathname;
    return samePage ? history.replaceState(state, title, url) : push(state, title, url);
  };
}
