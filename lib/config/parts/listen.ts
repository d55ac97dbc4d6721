import { formatPlace } from "../../interfaces/listening/place.ts";
import { type ListenerSettings, startListener } from "../../servers/listener.ts";
import { Logins } from "../../servers/logins.ts";
import type { Station } from "../../station/station.ts";
import type { Part, PartContext, Stop } from "../part.ts";
import type { StationSettings } from "../settings.ts";

interface NamedListener {
  readonly name: string;
  readonly settings: ListenerSettings;
}

const loginsByStation = new WeakMap<Station, Logins>();

/** They change under the listeners, so that a new password costs nobody their connection. */
export const logins: Part<StationSettings["logins"]> = {
  pieces: ({ logins }): StationSettings["logins"][] =>
    Object.keys(logins).length > 0 ? [logins] : [],

  label: (): string => "the logins",

  start(entries, context): Stop {
    loginsOf(context).entries = entries;
    return (): unknown => loginsOf(context).entries = {};
  },

  keeps: (): boolean => true,

  adjust(entries, context): Promise<void> {
    loginsOf(context).entries = entries;
    return Promise.resolve();
  },
};

export const listen: Part<NamedListener> = {
  pieces: ({ listen }): NamedListener[] =>
    Object.entries(listen).flatMap(([name, all = []]) =>
      all.map((settings) => ({ name, settings }))
    ),

  label: ({ name, settings }): string => `${name} on ${formatPlace(settings.address)}`,

  async start({ name, settings }, context): Promise<Stop> {
    const { station, report } = context;
    const log = (message: string): void => report({ type: "notice", message });
    return (await startListener(name, settings, { station, logins: loginsOf(context), log })).close;
  },
};

function loginsOf({ station }: PartContext): Logins {
  const logins = loginsByStation.get(station) ?? new Logins(station.clock);
  loginsByStation.set(station, logins);
  return logins;
}
