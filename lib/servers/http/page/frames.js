import { eventsOf, get, HttpError, pause } from "./api.js";
import { showDetail } from "./detail.js";
import { byId, element, inputById } from "./dom.js";

/** @import { FrameRecord } from "./detail.js" */

const MAX_ROWS = 300;
/** Redrawing waits at least this long, and longer after drawing many rows. */
const DRAW_INTERVAL_MS = 100;
const MS_PER_ROW = 3;
const RETRY_MS = 1000;

const [list, pauseButton, mistake] = [byId("frames"), byId("pause"), byId("mistake")];
/** @type {WeakMap<Element, FrameRecord>} */
const records = new WeakMap();
/** @type {{ type: string, data: string }[]} The latest events that are yet to be drawn. */
let waiting = [];
let unseen = 0;
/** Whether those events begin a stream, which repeats the latest frames. */
let startsAnew = false;
let isPaused = false;
let isThrottled = false;

pauseButton.addEventListener("click", () => {
  if (isHeld()) return resume();
  isPaused = true;
  draw();
});
list.addEventListener("click", ({ target }) => {
  const row = target instanceof Element && target.closest("button");
  const record = row && records.get(row);
  if (record) showDetail(record, row);
});
list.addEventListener("scroll", () => draw());
list.addEventListener("keydown", (event) => {
  const row = document.activeElement;
  const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling };
  if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
  event.preventDefault();
  const chosen = next[event.key];
  if (!(chosen instanceof HTMLButtonElement)) return;
  chosen.focus();
  chosen.click();
});

/**
 * Shows the frames that pass a filter, until the signal is aborted.
 * @param {string} filter
 * @param {AbortSignal} signal
 */
export async function followFrames(filter, signal) {
  const query = new URLSearchParams({ filter, count: `${MAX_ROWS}` });
  for (let isFirst = true; !signal.aborted; await pause(RETRY_MS, signal)) {
    // A browser has few connections to one host, and tabs that nobody sees would use them up.
    if (document.hidden) continue;
    try {
      const response = await get(`api/events?${query}`, signal);
      showFilterError(filter, undefined);
      [waiting, unseen, startsAnew] = [[], 0, true];
      if (isFirst) {
        list.replaceChildren();
        resume();
      }
      isFirst = false;
      for await (const events of eventsOf(response)) {
        if (document.hidden) break;
        unseen += events.length;
        waiting = waiting.concat(events).slice(-MAX_ROWS);
        draw();
      }
    } catch (error) {
      // Other errors show in the status badge.
      if (error instanceof HttpError && error.status === 400) return showFilterError(filter, error);
    }
  }
}

/** Rows must not slide away under someone who has scrolled down to read them. */
function isHeld() {
  return isPaused || list.scrollTop > 0;
}

function resume() {
  isPaused = false;
  list.scrollTop = 0;
  draw();
}

function draw() {
  const count = unseen > 0 ? ` (${unseen.toLocaleString("en")})` : "";
  const label = isHeld() ? `Resume${count}` : "Pause";
  if (pauseButton.textContent !== label) pauseButton.textContent = label;
  pauseButton.classList.toggle("held", isHeld());
  if (isThrottled || isHeld() || waiting.length === 0) return;
  isThrottled = true;
  setTimeout(() => {
    isThrottled = false;
    draw();
  }, DRAW_INTERVAL_MS + MS_PER_ROW * waiting.length);
  // Rows stay still while a mouse button is down, or the click would be lost.
  if (list.matches(":active")) return;
  if (startsAnew) list.replaceChildren();
  list.prepend(...waiting.reverse().map(rowOf));
  while (list.childElementCount > MAX_ROWS) list.lastElementChild?.remove();
  [waiting, unseen, startsAnew] = [[], 0, false];
}

/** @param {{ type: string, data: string }} event */
function rowOf({ type, data }) {
  if (type !== "frame") return element("p", "gap", "Some frames are missing here.");
  /** @type {FrameRecord} */
  const record = JSON.parse(data);
  const { time, port, dir, src = "", dest = "", via = [], error, summary = "" } = record;
  const path = via.length > 0 ? [element("span", "via", `via ${via} `)] : [];
  const row = element(
    "button",
    `frame ${dir ?? ""} ${error ? "broken" : ""}`,
    element("span", "time", time?.slice(11, 19) ?? ""),
    element("span", "port", `${dir ?? ""} ${port}`),
    element("span", "route", ...error ? ["bad frame"] : [element("b", "", src), ` › ${dest}`]),
    element("span", `kind ${familyOf(record)}`, controlOf(record)),
    element("span", "summary", ...path, error ?? summary),
  );
  records.set(row, record);
  return row;
}

/** @param {FrameRecord} record */
function controlOf({ type = "", cr, pf, ns, nr }) {
  const [sent, next] = [ns === undefined ? "" : ` ns=${ns}`, nr === undefined ? "" : ` nr=${nr}`];
  return type + sent + next + (pf ? cr === "response" ? " F" : " P" : "");
}

/** @param {FrameRecord} record */
function familyOf({ type = "" }) {
  if (/^(S?REJ|RNR|FRMR|DM)$/.test(type)) return "trouble";
  return type === "I" ? "data" : type === "UI" || type === "RR" ? "muted" : "control";
}

/**
 * @param {string} filter
 * @param {HttpError | undefined} refusal
 */
function showFilterError(filter, refusal) {
  mistake.hidden = !refusal;
  inputById("filter").ariaInvalid = `${Boolean(refusal)}`;
  if (!refusal) return;
  mistake.replaceChildren(element("p", "", refusal.message));
  if (refusal.column === undefined) return;
  const [before, rest] = [filter.slice(0, refusal.column - 1), filter.slice(refusal.column - 1)];
  const [word] = /^\S*/.exec(rest) ?? [""];
  const mark = element("mark", "", word || " ");
  mistake.append(element("pre", "", before, mark, rest.slice(word.length)));
}
