import { createFrame } from "../../ax25/frame/create.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { beaconInfo } from "../../features/beacons/beacon.ts";
import { Identification } from "../../features/beacons/identification.ts";
import type { Port } from "../../station/port.ts";
import type { IdEntry } from "../beacon_schema.ts";
import type { Part, Stop } from "../part.ts";

type Id = IdEntry & { readonly call: string; readonly alias?: string };

export const id: Part<Id> = {
  pieces: ({ id, call, alias }): Id[] => id && call !== undefined ? [{ ...id, call, alias }] : [],

  label: (): string => "the ID beacon",

  start(id, { station }): Stop {
    const identification = new Identification(station, (port) => frameFor(port, id), id.every);
    return (): void => identification.close();
  },
};

/** What a port says for itself goes before what the station says. */
function frameFor({ call, aliases, settings }: Port, id: Id): Frame {
  const [src, alias] = [call ?? id.call, aliases[0] ?? id.alias];
  const text = settings.idtext ?? id.text ?? (alias ? `${src}/${alias}` : `${src}`);
  const info = beaconInfo(text, undefined, Infinity);
  return createFrame({ src, dest: settings.idto ?? id.to, via: settings.idvia ?? id.via, info });
}
