import { SHIPPED_APPS } from "../../features/apps/catalogue.ts";
import { UsageError } from "../../base/errors.ts";
import { unknownNameError } from "../../base/schema.ts";
import { formatPlace } from "../../net/listening/place.ts";
import { type ListenerSettings, startListener } from "../../servers/common/listener.ts";
import { Logins } from "../../servers/common/logins.ts";
import type { PlainSettings } from "../../servers/common/settings.ts";
import type { Part, Stop } from "../part.ts";
import type { StationSettings } from "../settings.ts";
import type { Clock } from "../../base/clock.ts";

interface NamedListener {
  readonly name: string;
  readonly settings: ListenerSettings;
}

class StationLogins extends Logins {
  constructor({ clock }: { clock: Clock }) {
    super(clock);
  }
}

/** They change under the listeners, so that a new password costs nobody their connection. */
export const logins: Part<StationSettings["logins"]> = {
  pieces: ({ logins }): StationSettings["logins"][] =>
    Object.keys(logins).length > 0 ? [logins] : [],

  label: (): string => "the logins",

  start(entries, { station }): Stop {
    station.services.get(StationLogins).entries = entries;
    return (): unknown => station.services.get(StationLogins).entries = {};
  },

  keeps: (): boolean => true,

  adjust(entries, { station }): Promise<void> {
    station.services.get(StationLogins).entries = entries;
    return Promise.resolve();
  },
};

export const listen: Part<NamedListener> = {
  pieces(station): NamedListener[] {
    const pieces = Object.entries(station.listen).flatMap(([name, all = []]) =>
      all.map((settings) => ({ name, settings }))
    );
    for (const piece of pieces) checkApp(piece, station);
    return pieces;
  },

  label: ({ name, settings }): string => `${name} on ${formatPlace(settings.address)}`,

  async start({ name, settings }, { station, report }): Promise<Stop> {
    const log = (message: string): void => report({ type: "notice", message });
    return (await startListener(name, settings, {
      station,
      logins: station.services.get(StationLogins),
      log,
    })).close;
  },
};

/** Flags and the file may each give one of a listener and its app, so the schema cannot tell. */
function checkApp(piece: NamedListener, { apps, call }: StationSettings): void {
  const { app, sysop, call: caller } = piece.settings as Partial<PlainSettings>;
  if (app === undefined) return;
  const fail = (problem: string): never => {
    throw new UsageError(`${listen.label(piece)}: ${problem}`);
  };
  if (call === undefined) {
    fail("an app needs a callsign: give --call, or put call in the station file");
  }
  if (sysop && caller === undefined) fail("a sysop needs a callsign: set call too");
  const names = apps.map(({ name }) => name);
  if (names.includes(app)) return;
  if (!Object.hasOwn(SHIPPED_APPS, app)) {
    const known = new Set([...names, ...Object.keys(SHIPPED_APPS)]);
    fail(unknownNameError("app", app, [...known]).message);
  }
  if (app === "exec" || app === "bridge") fail(`${app} needs settings: list it under apps`);
}
