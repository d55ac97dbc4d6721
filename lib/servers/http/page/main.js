// The URL holds the page's state, as in #live?filter=type+UI, so that a view can be bookmarked.
import { get, hasToken, HttpError, pause, setToken } from "./api.js";
import { byId, inputById, showView } from "./dom.js";
import { followFrames } from "./frames.js";

const REFRESH_MS = 2000;
const REQUEST_TIMEOUT_MS = 10_000;
const TYPING_PAUSE_MS = 350;

const tabs = [...document.querySelectorAll("nav a")];
let requests = new AbortController();
let typing = 0;

function currentView() {
  const [hash, query] = location.hash.split(/\?(.*)/);
  const isKnown = tabs.some((tab) => tab.getAttribute("href") === hash);
  return { tab: isKnown ? hash.slice(1) : "live", query: new URLSearchParams(query) };
}

function open() {
  const [, token] = /^#token=(.*)/.exec(location.hash) ?? [];
  if (token !== undefined) {
    setToken(token);
    history.replaceState(null, "", "#live");
  }
  const { tab, query } = currentView();
  requests.abort();
  requests = new AbortController();
  for (const link of tabs) link.ariaCurrent = link.matches(`[href="#${tab}"]`) ? "page" : null;
  if (document.body.dataset.tab !== tab) byId("view").replaceChildren();
  document.body.dataset.tab = tab;
  byId("live").hidden = tab !== "live";
  followView(`view/${tab}?${query}`, requests.signal);
  if (tab !== "live") return;
  const filter = inputById("filter").value = query.get("filter") ?? "";
  followFrames(filter, requests.signal);
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 */
async function followView(path, signal) {
  for (let isFirst = true; !signal.aborted; isFirst = false) {
    if (isFirst || !document.hidden) await refresh(path, signal);
    await pause(REFRESH_MS, signal);
  }
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 */
async function refresh(path, signal) {
  try {
    const response = await get(path, AbortSignal.timeout(REQUEST_TIMEOUT_MS));
    /** @type {{ title: string, findings: number, markup: string }} */
    const { title, findings, markup } = await response.json();
    if (signal.aborted) return;
    document.title = `${title} · ax`;
    byId("title").textContent = title;
    byId("findings").textContent = `${findings}`;
    byId("findings").hidden = findings === 0;
    showView(byId("view"), markup);
    showStatus("live");
  } catch (error) {
    if (signal.aborted) return;
    if (!(error instanceof HttpError) || error.status !== 401) return showStatus("offline");
    requests.abort();
    byId("login-problem").textContent = hasToken() ? "That token is wrong." : "";
    showStatus("locked");
    byId("token").focus();
  }
}

/** @param {"live" | "offline" | "locked"} status */
function showStatus(status) {
  if (byId("status").textContent !== status) byId("status").textContent = status;
  byId("status").className = `badge ${status === "live" ? "good" : "bad"}`;
  byId("main").classList.toggle("outdated", status === "offline");
  byId("main").hidden = status === "locked";
  byId("login").hidden = status !== "locked";
}

byId("login").addEventListener("submit", (event) => {
  event.preventDefault();
  setToken(inputById("token").value);
  inputById("token").value = "";
  open();
});

// A named input field is stored under that key in the URL.
byId("main").addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement)) return;
  clearTimeout(typing);
  typing = setTimeout(() => {
    const query = new URLSearchParams(target.value ? { [target.name]: target.value } : {});
    history.replaceState(null, "", `#${currentView().tab}${target.value && "?"}${query}`);
    open();
  }, TYPING_PAUSE_MS);
});

addEventListener("hashchange", () => {
  clearTimeout(typing);
  open();
});
open();
