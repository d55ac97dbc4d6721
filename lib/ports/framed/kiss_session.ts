import { concat } from "../../base/bytes.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { BadFrame, MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import { DAMAGE_MESSAGES } from "../../ax25/framing/framing.ts";
import {
  encodeKiss,
  KISS,
  KISS_KEEP_ALIVE,
  KissCommand,
  TAG_LENGTH,
} from "../../ax25/framing/kiss.ts";
import { type Checksum, CHECKSUMS } from "../../ax25/framing/kiss_checksums.ts";
import { KissDeframer } from "../../ax25/framing/kiss_deframer.ts";
import { LINUX_PROBE_ADVICE, openProbe } from "../../ax25/framing/linux_probes.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import { parameterCommands, unescapeText } from "./tnc_commands.ts";
import { WireWriter } from "./wire_writer.ts";
import { PollMaster } from "./poll_master.ts";
import { PollSlave } from "./poll_slave.ts";
import type { Session, Wire } from "./session.ts";

/** Both bytes of a tag stay below 0x80, because some TNCs echo FEND and FESC unescaped. */
const TAGS = 1 << 14;
/** The most that a dialect adds to a frame: a tag and a checksum. */
const OVERHEAD = TAG_LENGTH + 1;

function tagOf(payload: Uint8Array): number {
  return payload[0] | payload[1] << 8;
}

/** KISS in each of its dialects. */
export class KissSession implements Session {
  readonly #wire: Wire;
  readonly #settings: BaseSettings;
  readonly #checksum: Checksum;
  readonly #writer: WireWriter;
  readonly #deframer: KissDeframer;
  readonly #master: PollMaster | undefined;
  readonly #slave: PollSlave | undefined;
  /** The callback for the echo of each ackmode tag. */
  readonly #awaited = new RecentMap<number, () => void>(TAGS / 2);
  /** The hardware command that each channel has had. Some TNCs write it to flash memory. */
  readonly #hardware: (string | undefined)[] = [];
  #serial = 0;
  #watchesForProbes: boolean;
  #followsSmackProbe = false;

  constructor(wire: Wire, settings: BaseSettings) {
    this.#wire = wire;
    this.#settings = settings;
    this.#checksum = CHECKSUMS[settings.checksum];
    this.#watchesForProbes = settings.checksum === "none";
    this.#writer = new WireWriter(wire, KISS_KEEP_ALIVE, settings.keepalive);
    if (settings.polled) this.#master = new PollMaster(this.#writer, wire.context);
    if (settings.slave) this.#slave = new PollSlave(this.#writer, wire.context);
    this.#deframer = new KissDeframer({
      frame: (type, payload): void => this.#take(type, payload),
      damaged: (type, payload, problem, damage): void => {
        wire.context.dropped(damage, { channel: type >> 4 });
        wire.heard({ frame: new BadFrame(problem, payload), channel: type >> 4 });
      },
    }, settings.checksum === "none" && !settings.ackmode ? 0 : OVERHEAD);
  }

  push(chunk: Uint8Array): void {
    this.#master?.bytesArrived();
    this.#deframer.push(chunk);
  }

  send(frame: Uint8Array, channel: number, left?: () => void): void | Promise<void> {
    if (this.#slave || !this.#settings.ackmode) return this.#put(channel, KISS.data, frame, left);
    const serial = this.#serial++ % TAGS;
    const tag = Uint8Array.of(serial & 0x7f, serial >> 7);
    if (left) this.#awaited.set(tagOf(tag), left);
    return this.#put(channel, KISS.ackmode, concat([tag, frame]));
  }

  async configure(settings: BaseSettings): Promise<void> {
    (this.#master ?? this.#slave)?.add(settings.channel);
    if (this.#slave) return;
    const { hardware } = settings;
    const channel = settings.channel === "all" ? 0 : settings.channel;
    for (const { type, payload } of this.#settings.parameters ? parameterCommands(settings) : []) {
      await this.#writer.write(encodeKiss(type, payload));
    }
    if (!hardware || hardware === this.#hardware[channel]) return;
    this.#hardware[channel] = hardware;
    await this.#put(channel, KISS.hardware, unescapeText(hardware));
  }

  async flush(): Promise<void> {
    await this.#slave?.flush();
  }

  stop(): void {
    this.#master?.stop();
    this.#writer.stop();
  }

  #put(
    channel: number,
    command: number,
    data: Uint8Array,
    left?: () => void,
  ): void | Promise<void> {
    const bytes = encodeKiss(...this.#checksum.seal(channel << 4 | command, data));
    return this.#slave ? this.#slave.hold(channel, bytes, left) : this.#writer.write(bytes);
  }

  #take(sealedType: number, sealed: Uint8Array): void {
    if (this.#watchesForProbes) this.#watchForProbes(sealedType, sealed);
    const opened = this.#checksum.open(sealedType, sealed);
    if (!opened) {
      const message =
        `a ${DAMAGE_MESSAGES.checksum}; does the TNC use checksum=${this.#settings.checksum}?`;
      return this.#wire.context.dropped("checksum", { message });
    }
    const [type, payload] = opened;
    const [channel, command] = [type >> 4, type & 15];
    this.#master?.answered(channel, command !== KISS.poll);
    const isSignal = command === KISS.poll && payload.length === 0 ||
      command === KISS.ackmode && this.#awaited.has(tagOf(payload));
    if (isSignal) this.#wire.understood?.();
    if (command === KISS.data) this.#hear(payload, channel);
    else if (command === KISS.ackmode) this.#takeTagged(payload, channel);
    else if (command === KISS.poll && (this.#master || this.#slave)) this.#slave?.polled(channel);
    else this.#wire.heard({ frame: new KissCommand(type, payload), channel });
  }

  /** A line outlives the programs at its far end, so Linux's two probes may come at any time. */
  #watchForProbes(type: number, payload: Uint8Array): void {
    if ((type & 15) !== KISS.data) return;
    if (this.#followsSmackProbe && openProbe(1, type, payload)) {
      this.#watchesForProbes = false;
      this.#wire.context.notice(`two frames seem to be on channels 8 and 2. ${LINUX_PROBE_ADVICE}`);
    }
    this.#followsSmackProbe = openProbe(0, type, payload) !== undefined;
  }

  #takeTagged(payload: Uint8Array, channel: number): void {
    // An echo may have a checksum after its tag.
    if (payload.length <= OVERHEAD) {
      const tag = tagOf(payload);
      this.#awaited.get(tag)?.();
      return void this.#awaited.delete(tag);
    }
    // The other end is a host that takes us for its TNC.
    this.#hear(payload.subarray(TAG_LENGTH), channel);
    const echo = encodeKiss(channel << 4 | KISS.ackmode, payload.subarray(0, TAG_LENGTH));
    if (this.#slave) this.#slave.hold(channel, echo);
    else this.#writer.tryWrite(echo);
  }

  #hear(frame: Uint8Array, channel: number): void {
    if (frame.length > MAX_FRAME_LENGTH) this.#wire.context.dropped("oversize", { channel });
    else this.#wire.heard({ frame, channel });
  }
}
