import type { PipeSettings } from "../features/pipes/pipes.ts";
import type { StationSettings } from "./settings.ts";

/** What is left of a station's settings when only some of its ports are opened. */
export function onOpenPorts(
  settings: StationSettings,
  ports: StationSettings["ports"],
): StationSettings {
  const { apps, beacons, digi, pipes, igate, ip } = settings;
  const isOpen = (port: string): boolean => Object.hasOwn(ports, port);
  const canRun = ({ port }: { port?: string }): boolean => port === undefined || isOpen(port);
  const joins = ({ from, to }: { from: string; to: string }): boolean => isOpen(from) && isOpen(to);
  const gated = igate?.ports?.filter(isOpen);
  return {
    ...settings,
    ports,
    apps: apps.map((app) => ({ ...app, ports: app.ports?.filter(isOpen) })),
    beacons: beacons.filter(canRun),
    digi: digi &&
      { ...digi, ports: digi.ports?.filter(isOpen), routes: digi.routes?.filter(joins) },
    pipes: pipes.flatMap((pipe): PipeSettings[] => {
      if (!("broadcast" in pipe)) return joins(pipe) ? [pipe] : [];
      const ports = pipe.ports.filter(isOpen);
      return ports.length > 1 ? [{ ...pipe, ports }] : [];
    }),
    igate: igate && gated?.length !== 0 ? { ...igate, ports: gated } : undefined,
    ip: ip && canRun(ip) ? { ...ip, routes: ip.routes.filter(canRun) } : undefined,
  };
}
