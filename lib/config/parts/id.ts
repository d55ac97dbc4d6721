import { createFrame } from "../../frame/create.ts";
import { beaconInfo } from "../../services/beacon.ts";
import { Identification } from "../../services/identification.ts";
import type { IdEntry } from "../beacon_schema.ts";
import type { Part, Stop } from "../part.ts";

type Id = IdEntry & { readonly call: string; readonly text: string };

export const id: Part<Id> = {
  pieces({ id, call, alias }): Id[] {
    if (!id || call === undefined) return [];
    return [{ ...id, call, text: id.text ?? (alias ? `${call}/${alias}` : call) }];
  },

  label: (): string => "the ID beacon",

  start({ call, to, via, text, every }, { station }): Stop {
    const frame = createFrame({
      src: call,
      dest: to,
      via,
      info: beaconInfo(text, undefined, Infinity),
    });
    const identification = new Identification(station, frame, every);
    return (): void => identification.close();
  },
};
