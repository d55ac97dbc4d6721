import { UsageError } from "../../base/errors.ts";
import { MAX_PACLEN } from "../../ax25/link/settings.ts";
import { MAX_PORTS } from "../../features/common/fields.ts";
import { type Directive, Setting } from "./directive.ts";
import type { Draft } from "./draft.ts";
import * as read from "./values.ts";

const ROW = /^(\S+)\s+(\S+)\s+(\d+)\s+(\d+)\s+(\d+)(?:\s+(.*))?$/s;

export function looksLikeAxports(rows: readonly Directive[]): boolean {
  return rows.some(({ value }) => ROW.test(value)) &&
    !rows.some(({ value }) => /^NODECALL\b/i.test(value));
}

/** The station of Linux's axports, whose rows are: name, call, speed, paclen, window, description. */
export function axportsStation(rows: readonly Directive[]): Draft {
  const ports = new Map<string, Setting<Draft>>();
  let first: string | undefined;
  for (const row of rows) {
    row.read((text) => {
      const [, name, written, speed, paclen, window, description] = ROW.exec(text) ?? [];
      if (!name) throw new UsageError("a row is a name, a call, a speed, a paclen and a window");
      if (!/^[a-z\d][\w.-]{0,63}$/i.test(name) || name in Function) {
        throw new UsageError(`a port cannot be named "${name}"`);
      }
      if (ports.has(name)) throw new UsageError("an earlier row has this name");
      if (ports.size === MAX_PORTS) throw new UsageError(`ax has at most ${MAX_PORTS} ports`);
      const call = read.call(written);
      first ??= call;
      const column = (text: string, least: number, most: number): number | undefined =>
        Number(text) === 0 ? undefined : row.read(read.between(least, most), text)?.value;
      const port = {
        // A guess might key the wrong radio.
        url: new Setting(`/dev/CHANGE-ME-${name}`, [], "the device that kissattach was given"),
        description,
        call: call === first ? undefined : call,
        baud: column(speed, 50, 4_000_000),
        paclen: column(paclen, 16, MAX_PACLEN),
        window: column(window, 1, 127),
      };
      ports.set(name, new Setting(port, [row]));
    });
  }
  return {
    call: first,
    id: new Setting(false, [], "Linux sent no ID; remove this line if your licence asks for one"),
    ports: Object.fromEntries(ports),
  };
}
