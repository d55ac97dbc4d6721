import { byId, element } from "./dom.js";

/**
 * @typedef {object} FrameRecord The keys that the page picks out. The detail view shows them all.
 * @property {number} id
 * @property {string} port
 * @property {string} [time]
 * @property {string} [dir]
 * @property {string} [src]
 * @property {string} [dest]
 * @property {string[]} [via]
 * @property {string} [type]
 * @property {string} [cr]
 * @property {boolean} [pf]
 * @property {number} [ns]
 * @property {number} [nr]
 * @property {string} [info]
 * @property {string} [raw]
 * @property {string} [wire]
 * @property {string} [error]
 * @property {string} [summary]
 */

const ROW_BYTES = 8;
/** Keys that the heading or the dump shows. */
const ELSEWHERE = ["id", "src", "dest", "summary", "info", "raw", "wire"];
/** Characters that would be invisible, or turn the text around them. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}]/gu;

const panel = byId("detail");
/** @type {HTMLElement | undefined} */
let chosen;

addEventListener("keydown", ({ key }) => key === "Escape" && hideDetail());

/**
 * @param {FrameRecord} record
 * @param {HTMLElement} row
 */
export function showDetail(record, row) {
  const { src, dest, wire, raw, info } = record;
  const entries = Object.entries(record).filter(([key]) => !ELSEWHERE.includes(key));
  const layers = entries.filter(([, value]) => isMap(value));
  const close = element("button", "", "Close");
  close.addEventListener("click", hideDetail);
  const bytes = wire ?? raw ?? info ?? "";
  panel.replaceChildren(
    element("div", "spread", element("h3", "", src ? `${src} › ${dest}` : "Bad frame"), close),
    fields(entries.filter(([, value]) => !isMap(value))),
    ...layers.flatMap(([key, value]) => [element("h4", "", key), fields(Object.entries(value))]),
    element("h4", "", `${bytes.length / 2} bytes`),
    element("pre", "", dump(bytes)),
  );
  chosen?.classList.remove("chosen");
  (chosen = row).classList.add("chosen");
  panel.hidden = false;
}

export function hideDetail() {
  chosen?.classList.remove("chosen");
  chosen = undefined;
  panel.hidden = true;
}

/**
 * @param {unknown} value
 * @returns {value is object}
 */
function isMap(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** @param {[string, unknown][]} entries */
function fields(entries) {
  const rows = entries.map(([key, value]) => [key, inWords(value)]).filter(([, text]) => text)
    .flatMap(([key, text]) => [element("dt", "", key), element("dd", "", text)]);
  return element("dl", "", ...rows);
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function inWords(value) {
  if (Array.isArray(value)) return value.map(inWords).join(value.some(isMap) ? "\n" : ", ");
  if (isMap(value)) {
    return Object.entries(value).map(([key, each]) => `${key} ${inWords(each)}`).join(", ");
  }
  return `${value}`.replace(
    UNPRINTABLE,
    (sign) => `<0x${sign.codePointAt(0)?.toString(16).padStart(2, "0")}>`,
  );
}

/** @param {string} hex */
function dump(hex) {
  const rows = hex.match(new RegExp(`(..){1,${ROW_BYTES}}`, "g")) ?? [];
  return rows.map((row, i) => {
    const pairs = row.match(/../g) ?? [];
    const text = pairs.map((pair) => parseInt(pair, 16))
      .map((byte) => byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : ".");
    const offset = (i * ROW_BYTES).toString(16).padStart(4, "0");
    return `${offset}  ${pairs.join(" ").padEnd(3 * ROW_BYTES)} ${text.join("")}`;
  }).join("\n");
}
