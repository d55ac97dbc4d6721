import { Inbox } from "../../base/inbox.ts";
import type { ByteStream } from "../../base/streams.ts";
import { sleep } from "../../base/wait.ts";
import { CAN_SHARE_DEVICES, DeviceSharing } from "../../platform/device_sharing.ts";
import { DeviceBusy, openSerial, takeOverSerial } from "../../platform/serial.ts";
import type { InterfaceContext, StationInterface, StationReception } from "../common/interface.ts";
import { LineInterface } from "../framed/line_interface.ts";
import { confirmsFrames } from "../framed/session.ts";
import type { SerialPortSettings } from "./settings.ts";
import type { PortUrl } from "../../net/port_url.ts";
import { Guest, HolderGone } from "./guest.ts";
import { Holder } from "./holder.ts";
import { firstOverruled, inheritLine, type Role, type RoleContext } from "./role.ts";

const MAX_UNREAD_FRAMES = 4096;
/** A process that has just taken the lock needs a moment to make its socket. */
const ELECTION_RETRY_MS = 50;
const MAX_ELECTION_TRIES = 40;

export function createInterface(
  { target }: PortUrl,
  settings: SerialPortSettings,
): StationInterface {
  if (CAN_SHARE_DEVICES) return new SharedDevice(target, settings);
  return new LineInterface(({ clock }) => openSerial(target, settings, clock), settings);
}

/**
 * A serial device that any number of ax processes use at once. The one with the lock relays for
 * the others, and when it goes, they race for the lock without their stations noticing.
 */
class SharedDevice implements StationInterface {
  readonly #sharing: DeviceSharing;
  readonly #path: string;
  #settings: SerialPortSettings;
  #inbox = new Inbox<StationReception>(MAX_UNREAD_FRAMES);
  /** The settings of each port, of which a new holder must learn the channel to poll it. */
  readonly #ports = new Map<SerialPortSettings["channel"], SerialPortSettings>();
  #role: Role | undefined;
  #election: Promise<void> = Promise.resolve();
  #closed = false;

  constructor(path: string, settings: SerialPortSettings) {
    this.#sharing = new DeviceSharing(path);
    this.#settings = settings;
    this.#path = path;
  }

  get shared(): boolean {
    return this.#role?.shared ?? true;
  }

  get confirms(): boolean {
    return confirmsFrames(this.#settings);
  }

  open(context: InterfaceContext): Promise<void> {
    const inbox = this.#inbox = new Inbox(MAX_UNREAD_FRAMES);
    const roleContext: RoleContext = {
      ...context,
      heard: (reception: StationReception): void => {
        if (!inbox.push(reception)) context.dropped("overflow", { channel: reception.channel });
      },
      ended: (error: unknown): void => {
        if (this.#closed || inbox !== this.#inbox) return;
        if (!(error instanceof HolderGone)) return inbox.fail(error);
        this.#election = this.#elect(roleContext, true);
        this.#election.then(() => this.#resumePolls()).catch((failure) => inbox.fail(failure));
      },
    };
    this.#closed = false;
    return this.#election = this.#elect(roleContext, false);
  }

  claim(channel: number, job: string): (() => void) | undefined {
    return this.#sharing.claim(`${channel} ${job}`);
  }

  receive(): AsyncIterable<StationReception> {
    return this.#inbox;
  }

  send(frame: Uint8Array, channel: number, left?: () => void): Promise<void> {
    return this.#use((role) => role.send(frame, channel, left));
  }

  configure(settings: SerialPortSettings): Promise<void> {
    this.#ports.set(settings.channel, settings);
    return this.#use((role) => role.configure(settings));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#election.catch(() => {});
    const role = this.#role;
    this.#role = undefined;
    try {
      await role?.close();
    } finally {
      this.#inbox.end();
      this.#sharing.close();
    }
  }

  async #resumePolls(): Promise<void> {
    if (!this.#settings.polled && !this.#settings.slave) return;
    for (const port of [...this.#ports.values()]) {
      if (!this.#closed) {
        await this.#use((role) => role.configure({ ...port, hardware: undefined }));
      }
    }
  }

  async #use(action: (role: Role) => Promise<void>): Promise<void> {
    while (true) {
      await this.#election;
      try {
        if (!this.#role) throw new HolderGone();
        return await action(this.#role);
      } catch (error) {
        if (this.#closed || !(error instanceof HolderGone)) throw error;
      }
    }
  }

  async #elect(context: RoleContext, takesOver: boolean): Promise<void> {
    this.#role = undefined;
    for (let tries = 1;; tries++) {
      try {
        const socket = await this.#sharing.findHolder();
        await (socket ? this.#join(socket, context) : this.#hold(context, takesOver));
        return await this.#sharing.keepOpen();
      } catch (error) {
        const racing = error instanceof DeviceBusy || error instanceof HolderGone;
        if (!racing || tries === MAX_ELECTION_TRIES) throw error;
        await sleep(context.clock, ELECTION_RETRY_MS, context.signal);
      }
    }
  }

  async #join(socket: ByteStream, context: RoleContext): Promise<void> {
    const guest = this.#role = new Guest(socket, context);
    const own = this.#settings;
    this.#settings = inheritLine(own, await guest.open());
    const overruled = firstOverruled(own, this.#settings);
    if (overruled) {
      const theirs = `${overruled}=${this.#settings[overruled]}`;
      context.notice(`another ax process holds the device with ${theirs}, which applies to all`);
    }
  }

  async #hold(context: RoleContext, takesOver: boolean): Promise<void> {
    const settings = this.#settings;
    const transport = await (takesOver ? takeOverSerial : openSerial)(
      this.#path,
      settings,
      context.clock,
    );
    // A TNC that is taken over is in KISS already.
    const iface = new LineInterface(
      () => Promise.resolve(transport),
      takesOver ? { ...settings, enter: "" } : settings,
    );
    const held = { transport, iface, settings, publish: () => this.#sharing.publish() };
    const holder = this.#role = new Holder(held, context);
    await holder.open();
  }
}
