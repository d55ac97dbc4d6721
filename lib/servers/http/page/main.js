// The address holds the page's state, as in #live?filter=type+UI, so that any view can be kept.
import { get, hasToken, pause, Refusal, setToken } from "./api.js";
import { byId, inputById, showView } from "./dom.js";
import { followFrames } from "./frames.js";

const [REFRESH, PATIENCE, TYPING] = [2000, 10_000, 350];

const tabs = [...document.querySelectorAll("nav a")];
let visit = new AbortController();
let typing = 0;

function place() {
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
  const { tab, query } = place();
  visit.abort();
  visit = new AbortController();
  for (const link of tabs) link.ariaCurrent = link.matches(`[href="#${tab}"]`) ? "page" : null;
  if (document.body.dataset.tab !== tab) byId("view").replaceChildren();
  document.body.dataset.tab = tab;
  byId("live").hidden = tab !== "live";
  followView(`view/${tab}?${query}`, visit.signal);
  if (tab !== "live") return;
  const filter = inputById("filter").value = query.get("filter") ?? "";
  followFrames(filter, visit.signal);
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 */
async function followView(path, signal) {
  for (let isFirst = true; !signal.aborted; isFirst = false) {
    if (isFirst || !document.hidden) await refresh(path, signal);
    await pause(REFRESH, signal);
  }
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 */
async function refresh(path, signal) {
  try {
    const response = await get(path, AbortSignal.timeout(PATIENCE));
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
    if (!(error instanceof Refusal) || error.status !== 401) return showStatus("offline");
    visit.abort();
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

// What is typed into a named field becomes that key of the address.
byId("main").addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement)) return;
  clearTimeout(typing);
  typing = setTimeout(() => {
    const query = new URLSearchParams(target.value ? { [target.name]: target.value } : {});
    history.replaceState(null, "", `#${place().tab}${target.value && "?"}${query}`);
    open();
  }, TYPING);
});

addEventListener("hashchange", () => {
  clearTimeout(typing);
  open();
});
open();
