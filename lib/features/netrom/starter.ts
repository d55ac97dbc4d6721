import { lazyImport } from "../../base/lazy_import.ts";
import { SerialQueue } from "../../base/serial_queue.ts";
import { checkNetRom, type NetRomSettings } from "../../protocols/netrom/settings.ts";
import { guarded } from "../../station/events.ts";
import type { NetworkHost, NetworkLayer } from "../../station/extensions.ts";
import type { StationPort } from "../../station/station_port.ts";
import type { Service } from "./service.ts";

const loadService = lazyImport(() => import("./service.ts"));

/** Loads and starts NET/ROM once a port has a quality, and passes on changes to ports and settings. */
export function netRomLayer({ call, ...host }: NetworkHost): NetworkLayer {
  const ports = new Set<StationPort>();
  const updates = new SerialQueue();
  let wanted: NetRomSettings | false = false;
  let service: Service | undefined;

  const update = (): Promise<void> =>
    updates.run(async () => {
      const settings = wanted;
      const rated = [...ports].filter((port) => port.settings.quality > 0);
      if (settings && call) {
        if (rated.length > 0) {
          service ??= new (await loadService()).Service({ ...host, call }, settings);
        }
        service?.configure(settings, rated);
      } else {
        await service?.close();
        service = undefined;
      }
    });

  return {
    get service(): Service | undefined {
      return service;
    },
    prepare(options): () => Promise<void> {
      const settings = checkNetRom(options);
      return (): Promise<void> => {
        wanted = settings;
        return update();
      };
    },
    addPort(port): Promise<void> {
      ports.add(port);
      port.onSettings.add(() => guarded(host.report, "NET/ROM", port.name, update));
      return update();
    },
    removePort(port): Promise<void> {
      ports.delete(port);
      return update();
    },
    close(): Promise<void> {
      wanted = false;
      return update();
    },
  };
}
