import type { PipeSettings } from "../services/pipes/pipes.ts";
import type { StationSettings } from "./settings.ts";

type Relays = Pick<StationSettings, "digi" | "pipes" | "igate">;

/** What is left of the digipeater, the pipes and the iGate when only some ports are opened. */
export function relaysOn(
  { digi, pipes, igate }: Relays,
  isOpen: (port: string) => boolean,
): Relays {
  const joins = ({ from, to }: { from: string; to: string }): boolean => isOpen(from) && isOpen(to);
  const gated = igate?.ports?.filter(isOpen);
  return {
    digi: digi && { ...digi, ports: digi.ports?.filter(isOpen), route: digi.route?.filter(joins) },
    pipes: pipes.flatMap((pipe): PipeSettings[] => {
      if (!("broadcast" in pipe)) return joins(pipe) ? [pipe] : [];
      const ports = pipe.ports.filter(isOpen);
      return ports.length > 1 ? [{ ...pipe, ports }] : [];
    }),
    igate: igate && gated?.length !== 0 ? { ...igate, ports: gated } : undefined,
  };
}
