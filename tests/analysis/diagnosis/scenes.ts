import {
  type Connection,
  ConnectionError,
  decodeFrame,
  Frame,
  type Packet,
  type PortSettingsOptions,
  Station,
} from "@ax25/ax";
import { digipeat } from "@ax25/ax/config";
import { Diagnosis, type FindingKind } from "@ax25/ax/diagnosis";
import type { SimulatedChannelOptions } from "@ax25/ax/sim";
import { seededRandom } from "../../../lib/base/random.ts";
import { SimulatedRadio } from "../../../lib/ports/sim/radio.ts";
import { payload } from "../../support/payload.ts";
import { readBytes, Simulation } from "../../support/simulation.ts";

/** Says which frames a radio cannot hear. */
type Deafness = (frame: Frame) => boolean;

/** Real stations on a simulated channel, with a capture from each of them and from a bystander. */
export class Scene extends Simulation {
  readonly captures = new Map<string, Packet[]>();
  readonly #open: Station[] = [];

  async join(call: string | undefined, settings?: PortSettingsOptions, deaf?: Deafness) {
    const port = this.channel.port(settings);
    const radio = port.interface;
    if (deaf && radio instanceof SimulatedRadio) {
      const hear = radio.hear.bind(radio);
      radio.hear = (bytes) => {
        const frame = decodeFrame(bytes);
        if (!(frame instanceof Frame && deaf(frame))) hear(bytes);
      };
    }
    const station = await Station.open({
      call,
      clock: this.clock,
      ports: { vhf: port },
      onEvent: (event) => this.events.push(event),
    });
    const packets: Packet[] = [];
    station.router.watch((packet) => packets.push(packet));
    this.captures.set(call ?? "bystander", packets);
    this.#open.push(station);
    return station;
  }

  static async play(options: SimulatedChannelOptions, script: (scene: Scene) => Promise<unknown>) {
    const scene = new Scene(options);
    await scene.run(async () => {
      await scene.join(undefined);
      await script(scene);
      await scene.sleep(30_000);
      await Promise.all(scene.#open.map((station) => station.close()));
    });
    return scene;
  }

  heard(by = "bystander") {
    return this.captures.get(by)!;
  }
}

export function diagnose(packets: readonly Packet[]) {
  const diagnosis = new Diagnosis();
  for (const packet of packets) diagnosis.add(packet);
  return diagnosis;
}

export function withoutTimes(packets: readonly Packet[]) {
  return packets.map((packet) => ({ ...packet, time: undefined, dir: undefined }));
}

export const GREETING = "Welcome to N0BBS\r";

export interface Visit {
  user?: PortSettingsOptions;
  host?: PortSettingsOptions;
  userDeaf?: Deafness;
  hostDeaf?: Deafness;
  via?: string[];
  /** What the user sends after a few commands, which the host echoes. */
  upload?: Uint8Array;
  commands?: number;
  /** How long the user sits idle before leaving. */
  linger?: number;
}

async function answer(caller: Connection, commands: number) {
  await caller.write(GREETING);
  for (let i = 0; i < commands; i++) await caller.writeLine(`You said ${await caller.readLine()}`);
  await readBytes(caller);
}

/** N0CALL visits N0BBS. A link that fails is part of the scene. */
export async function visit(scene: Scene, options: Visit = {}) {
  const { via = [], upload = payload(4000), commands = 3, linger = 0 } = options;
  const user = await scene.join("N0CALL", options.user, options.userDeaf);
  const host = await scene.join("N0BBS", options.host, options.hostDeaf);
  for (const call of via) digipeat(await scene.join(call));
  host.listen((caller) => answer(caller, commands));
  try {
    await using link = await user.connect("N0BBS", { via });
    await link.readLine();
    for (let i = 0; i < commands; i++) {
      await link.writeLine(`command ${i}`);
      await link.readLine();
    }
    await link.write(upload);
    await link.flush();
    await scene.sleep(linger);
  } catch (error) {
    if (!(error instanceof ConnectionError)) throw error;
  }
}

const isFrom = (call: string, { src }: Frame) => `${src}` === call;

/** For each kind of finding, ways to bring it about. */
export const FAULTS = {
  "no-answer": {
    "a host that is deaf": (seed) =>
      Scene.play({ seed }, (scene) => visit(scene, { hostDeaf: () => true })),
  },
  "ua-unheard": {
    "a caller that is deaf": (seed) =>
      Scene.play({ seed }, (scene) => visit(scene, { userDeaf: () => true })),
    "a caller that misses its digipeater": (seed) =>
      Scene.play(
        { seed },
        (scene) => visit(scene, { via: ["N0DIG"], userDeaf: (frame) => isFrom("N0BBS", frame) }),
      ),
  },
  "early-polls": {
    "a short t1, with a bitrate that is set too high": (seed) =>
      Scene.play(
        { seed },
        (scene) =>
          visit(scene, {
            user: { bitrate: 38_400, t1: "100ms", ax25: "2.0", window: 4, retries: 100 },
            upload: payload(12_000),
          }),
      ),
  },
  "long-frames-lost": {
    "bit errors, with paclen pinned": (seed) =>
      Scene.play(
        { seed, bitErrors: 5e-4 },
        (scene) =>
          visit(scene, {
            user: { paclen: 256, window: 2, retries: 30 },
            commands: 12,
            upload: payload(12_000),
          }),
      ),
    "a host that hears nothing long": (seed) =>
      Scene.play(
        { seed },
        (scene) =>
          visit(scene, { user: { paclen: 256 }, hostDeaf: ({ info }) => info.length > 128 }),
      ),
  },
  "heavy-loss": {
    "a host that misses every other frame": (seed) => {
      const random = seededRandom(seed);
      const user = { paclen: 32, window: 2, retries: 60 };
      return Scene.play(
        { seed },
        (scene) => visit(scene, { user, hostDeaf: () => random() < 0.6 }),
      );
    },
  },
  stall: {
    "two programs that write and never read": (seed) =>
      Scene.play({ seed, bitrate: 9600 }, async (scene) => {
        const [user, host] = [await scene.join("N0CALL"), await scene.join("N0BBS")];
        const flood = (link: Connection) => link.write(payload(400_000)).catch(() => {});
        host.listen(async (caller) => void await Promise.all([flood(caller), caller.closed]));
        const link = await user.connect("N0BBS");
        await Promise.race([flood(link).then(() => link.closed), scene.sleep(900_000)]);
        link.abort();
      }),
  },
  "two-stacks": {
    "a second program that answers too": (seed) =>
      Scene.play({ seed }, async (scene) => {
        (await scene.join("N0BBS")).listen(async (caller) => {
          await caller.writeLine("This is the other program");
          await readBytes(caller);
        });
        await visit(scene);
      }),
    "a second program that refuses": (seed) =>
      Scene.play({ seed }, async (scene) => {
        await scene.join("N0BBS");
        await visit(scene, { user: { ax25: "2.0" } });
      }),
  },
  "refuses-v2.2": {
    "a host held to v2.0": (seed) =>
      Scene.play({ seed }, (scene) => visit(scene, { host: { ax25: "2.0" } })),
    "a caller that will not fall back": (seed) =>
      Scene.play(
        { seed },
        (scene) => visit(scene, { host: { ax25: "2.0" }, user: { ax25: "2.2" } }),
      ),
    "a host that ignores SABME": (seed) =>
      Scene.play({ seed }, (scene) => visit(scene, { hostDeaf: ({ type }) => type === "SABME" })),
  },
} satisfies Record<FindingKind, Record<string, (seed: number) => Promise<Scene>>>;

/** Links with nothing wrong but luck. */
export const HEALTHY: Record<string, [SimulatedChannelOptions, Visit]> = {
  "in v2.2": [{}, {}],
  "in v2.0": [{}, { user: { ax25: "2.0" } }],
  "at 9600 bit/s": [{ bitrate: 9600 }, { upload: payload(20_000) }],
  "that idles for an hour": [{}, { linger: 3_600_000 }],
  "that carries only zeros": [{ loss: 0.03 }, {
    user: { ax25: "2.0" },
    upload: new Uint8Array(6000),
  }],
  "through a digipeater": [{}, { via: ["N0DIG"] }],
  "through two digipeaters, in v2.0": [{}, { via: ["N0DIG", "N1DIG"], user: { ax25: "2.0" } }],
  "with 5% loss": [{ loss: 0.05 }, {}],
  "with 10% loss, in v2.0": [{ loss: 0.1 }, { user: { ax25: "2.0" } }],
  "with 5% loss, as fast as a network": [{ loss: 0.05, bitrate: 1_000_000, txdelay: "0" }, {}],
  "with 5% loss, at 300 bit/s": [{ loss: 0.05, bitrate: 300 }, { upload: payload(1500) }],
  "with a few bit errors": [{ bitErrors: 3e-5 }, {}],
  "with 5% loss, through a digipeater": [{ loss: 0.05 }, { via: ["N0DIG"] }],
  "with 3% loss, through two digipeaters": [{ loss: 0.03 }, {
    via: ["N0DIG", "N1DIG"],
    user: { ax25: "2.0" },
  }],
};
