import type { RunningApp } from "../../station/app.ts";
import type { Part, Stop } from "../part.ts";
import { accepts } from "./apps.ts";

/** A call to the alias reaches the app that has the station's own address on that port. */
export const alias: Part<string> = {
  pieces: ({ alias }): string[] => alias === undefined ? [] : [alias],

  label: (alias): string => `alias ${alias}`,

  start(alias, { station }): Stop {
    const mainApp = (port: string): RunningApp | undefined =>
      station.apps.find(({ addresses }) => `${addresses.get(port)}` === `${station.call}`);
    return station.listen((caller) => mainApp(caller.port)?.serve(caller), {
      call: alias,
      accept(call): boolean {
        const app = mainApp(call.port.name);
        if (!app || call.port.settings.apps?.includes(app.name) === false) return false;
        return accepts(app, call);
      },
    }).close;
  },
};
