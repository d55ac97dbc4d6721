import { all, type Matcher } from "../../ax25/frame/matchers.ts";
import { parseFilter } from "../../analysis/text/filter.ts";
import type { RelayPort } from "../common/relay_port.ts";
import type { DigiSettings } from "./settings.ts";

/** A port on which a frame may be repeated, if it passes the filter. */
export interface Outlet {
  readonly to: string;
  readonly passes: Matcher;
}

/** Gives the outlets for what is heard on a port, its own first. */
export function outletFinder(settings: DigiSettings): (port: RelayPort) => Outlet[] {
  const compiled = (filter: string | undefined): Matcher[] =>
    filter === undefined ? [] : [parseFilter(filter)];
  const common = all(...compiled(settings.filter));
  const routes = settings.routes.map(({ from, to, filter }) => ({
    from,
    to,
    passes: all(common, ...compiled(filter)),
  }));
  return ({ name, settings: { transmit } }) => [
    ...settings.ports?.includes(name) ?? transmit ? [{ to: name, passes: common }] : [],
    ...routes.filter(({ from }) => from === name),
  ];
}
