import { readdirSync } from "node:fs";
import { messageOf } from "../../base/errors.ts";
import { connectLocal } from "../../platform/local_sockets.ts";
import type { StationView } from "../common/station_view.ts";
import { AttachedControls } from "./attached_controls.ts";
import { SOCKET_NAME, socketFolder } from "./listener.ts";

/** A running station, with its controls or the reason why attaching failed. */
export interface FoundStation {
  readonly pid: number;
  readonly controls?: AttachedControls;
  readonly view?: StationView;
  readonly problem?: string;
}

/** Attaches to each station that has its socket in one of the data folders. */
export async function findStations(folders: readonly string[]): Promise<FoundStation[]> {
  const attempts = [...new Set(folders)].map(socketFolder).flatMap((folder) =>
    namesIn(folder).flatMap((name) => {
      const pid = SOCKET_NAME.exec(name)?.[1];
      return pid ? [attach(`${folder}/${name}`, Number(pid))] : [];
    })
  );
  const found = (await Promise.all(attempts)).filter((station) => !!station);
  return found.sort((a, b) => a.pid - b.pid);
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

async function attach(path: string, pid: number): Promise<FoundStation | undefined> {
  const socket = await connectLocal(path);
  if (!socket) return undefined;
  try {
    const controls = await AttachedControls.open(socket);
    return { pid, controls, view: await controls.view() };
  } catch (error) {
    return { pid, problem: messageOf(error) };
  }
}
