import { AxError } from "../../base/errors.ts";
import { unescapeBytes } from "../../base/printable.ts";
import { fromByteString } from "../../base/text_encoding.ts";
import { type CommandResponse, mayCarryInfo } from "../../ax25/frame/control.ts";
import type { FrameOptions } from "../../ax25/frame/create.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { LineParser } from "./text_reader.ts";
import { loggedFrame, parseTime, type Route } from "../../protocols/records/logged_frame.ts";
import { type Batch, portName } from "../../protocols/records/batch.ts";

/** `[0]`, `[0.1]`, `[0L]` or `[0 12:00:00]`, as from Dire Wolf and kissutil; or a bare time. */
const PREFIX = /^(?:\[([^\] ]*)( [^\]]*)?\] *|(\d{4}-\d\d-\d\d[T ][\d:.Z+-]*[\dZ](?: UTC)?):?\s+)/;
/** A channel, its demodulator and slicer, and the priority of a frame that was sent. */
const CHANNEL = /^(\d+)(?:\.(?:\d|[A-Za-z]+))*([LH])?$/;
/** Frames from the air may have blank and odd callsigns, so this is generous. */
const ROUTE = /^([^>,:*]{0,12})>([^>,:*]{0,12})\*?((?:,[^>,:]*)*):/;
const PLAIN_ROUTE = /^[\w-]{1,12}>[\w-]{1,12}(?:,[\w*-]+)*:/;
const CONTROL = /^\(([A-Z]+) (cmd|res|cc=\d\d)((?:, [a-z()/]+=\w+)*)\)/;
/** Identifies the console output of Dire Wolf or its atest, where most lines are not frames. */
const DIRE_WOLF = /^Dire Wolf .*version|^\d+ samples per second| audio level = \d/;

export function looksLikeTnc2(line: string): boolean {
  return PLAIN_ROUTE.test(line.replace(PREFIX, ""));
}

/** Reads TNC2 monitor lines: `SRC>DEST,DIGI*:info`. */
export function tnc2Parser(batch: Batch): LineParser {
  let inConsole = false;
  return {
    line(line: string): void {
      const [prefix = "", label, stamp, bareStamp] = PREFIX.exec(line) ?? [];
      const rest = line.slice(prefix.length);
      const route = ROUTE.exec(rest);
      inConsole ||= !route && DIRE_WOLF.test(line);
      if (inConsole && label === undefined && !PLAIN_ROUTE.test(rest)) return;
      if (!route) throw new AxError("not a TNC2 line such as SRC>DEST,DIGI:text");

      const frame = frameOf(routeOf(route), rest.slice(route[0].length));
      const [, channel, priority] = CHANNEL.exec(label ?? "") ?? [];
      const port = label ? portName(fromByteString(channel ?? label)) : undefined;
      batch.add(
        frame,
        port,
        parseTime(stamp?.trim() ?? bareStamp ?? ""),
        priority ? "tx" : undefined,
      );
    },
  };
}

function routeOf([, src, dest, path]: RegExpExecArray): Route {
  const names = path.split(",").slice(1).map((name) => name.trim());
  const lastUsed = names.findLastIndex((name) => name.endsWith("*"));
  const via = names.map((name, i) => ({ name: name.replace(/\*$/, ""), repeated: i <= lastUsed }));
  return { src: src.trim(), dest: dest.trim(), via };
}

/** A frame from what follows the colon: perhaps a control field in brackets, then the info. */
function frameOf(route: Route, body: string): Frame {
  const control = CONTROL.exec(body);
  const info = unescapeBytes(fromByteString(body.slice(control?.[0].length)));
  if (!control) return loggedFrame(route, "command", { info });

  const [whole, name, role, list] = control;
  // createFrame refuses a type that it does not know.
  const type = name as Required<FrameOptions>["type"];
  const values = new Map(
    list.split(", ").map((item) => item.split("=")).map(([key, value]) => [key, Number(value)]),
  );
  const ns = values.get("n(s)");
  const nr = values.get("n(r)");
  const cr: CommandResponse = role === "cmd" ? "command" : role === "res" ? "response" : "legacy";
  return loggedFrame(route, cr, {
    type,
    pf: (values.get("p") ?? values.get("f") ?? values.get("p/f")) === 1,
    // Dire Wolf does not print the modulus.
    modulo: values.get("mod") === 128 || Math.max(ns ?? 0, nr ?? 0) > 7 ? 128 : 8,
    ns,
    nr,
    pid: values.get("pid"),
    info: mayCarryInfo(type) || body.trimEnd() !== whole ? info : undefined,
  });
}
