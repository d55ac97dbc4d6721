import { eventsOf, get, pause, Refusal } from "./api.js";
import { hideDetail, showDetail } from "./detail.js";
import { byId, element, inputById } from "./dom.js";

/** @import { FrameRecord } from "./detail.js" */

const MAX_ROWS = 300;
/** Drawing waits this long at least, and longer after many rows, which nobody can read anyway. */
const [DRAW_INTERVAL, TIME_PER_ROW] = [100, 3];
const RETRY = 2000;

const [list, pauseButton, mistake] = [byId("frames"), byId("pause"), byId("mistake")];
/** @type {WeakMap<Element, FrameRecord>} */
const records = new WeakMap();
/** @type {{ type: string, data: string }[]} The latest events that are yet to be drawn. */
let waiting = [];
let unseen = 0;
let isPaused = false;
let isResting = false;

pauseButton.addEventListener("click", () => {
  setPaused(!isPaused);
  if (!isPaused) hideDetail();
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
  for (let isFirst = true; !signal.aborted; await pause(RETRY, signal)) {
    try {
      const response = await get(`api/events?${query}`, signal);
      showMistake(filter, undefined);
      // Each stream starts with the latest frames, but a paused list is the reader's to keep.
      [waiting, unseen] = [[], 0];
      if (isFirst || !isPaused) list.replaceChildren();
      else waiting.push({ type: "gap", data: "{}" });
      if (isFirst) setPaused(false);
      isFirst = false;
      for await (const events of eventsOf(response)) {
        unseen += events.length;
        waiting = waiting.concat(events).slice(-MAX_ROWS);
        draw();
      }
    } catch (error) {
      // The heading tells of any other trouble.
      if (error instanceof Refusal && error.status === 400) return showMistake(filter, error);
    }
  }
}

/** @param {boolean} paused */
function setPaused(paused) {
  isPaused = paused;
  if (!paused) list.scrollTop = 0;
  pauseButton.textContent = paused ? "Resume" : "Pause";
  pauseButton.classList.toggle("held", paused);
  draw();
}

function draw() {
  if (isResting || waiting.length === 0) return;
  // Rows must not slide away under someone who has scrolled down to read them.
  const isHeld = isPaused || list.scrollTop > 0;
  if (isHeld && !isPaused) return setPaused(true);
  const count = isHeld ? 0 : waiting.length;
  if (isHeld) pauseButton.textContent = `Resume (${unseen.toLocaleString("en")})`;
  else {
    list.prepend(...waiting.reverse().map(rowOf));
    while (list.childElementCount > MAX_ROWS) list.lastElementChild?.remove();
    list.scrollTop = 0;
    [waiting, unseen] = [[], 0];
  }
  isResting = true;
  const seen = unseen;
  setTimeout(() => {
    isResting = false;
    if (!isPaused || unseen !== seen) draw();
  }, DRAW_INTERVAL + TIME_PER_ROW * count);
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
    element("span", "port", `${port} ${dir ?? ""}`),
    element("span", "route", ...error ? ["bad frame"] : [element("b", "", src), ` › ${dest}`]),
    element("span", `kind ${familyOf(record)}`, controlOf(record)),
    element("span", "summary", ...path, error ?? summary),
  );
  records.set(row, record);
  return row;
}

/** @param {FrameRecord} record */
function controlOf({ type = "", cr, pf, ns, nr }) {
  const [sent, next] = [ns === undefined ? "" : ` s${ns}`, nr === undefined ? "" : ` r${nr}`];
  return type + sent + next + (pf ? cr === "response" ? " F" : " P" : "");
}

/** @param {FrameRecord} record */
function familyOf({ type = "" }) {
  if (/^(S?REJ|RNR|FRMR|DM)$/.test(type)) return "trouble";
  return type === "I" ? "data" : type === "UI" || type === "RR" ? "muted" : "control";
}

/**
 * @param {string} filter
 * @param {Refusal | undefined} refusal
 */
function showMistake(filter, refusal) {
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
