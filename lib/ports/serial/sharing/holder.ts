import { AxError, fileProblem, messageOf } from "../../../base/errors.ts";
import { SerialQueue } from "../../../base/serial_queue.ts";
import { abortable } from "../../../base/wait.ts";
import type { StationReception } from "../../common/interface.ts";
import type { LineInterface } from "../../framed/line_interface.ts";
import type { Client } from "../../../net/listening/client.ts";
import { Clients } from "../../../net/listening/clients.ts";
import type { SerialPortSettings } from "../settings.ts";
import type { Transport } from "../../../net/transport.ts";
import type { SharingSocket } from "../../../platform/device_sharing.ts";
import { encode, encodeReception, type Message, messagesIn, textOf } from "./messages.ts";
import { adoptParameters, describeLine, type Role, type RoleContext } from "./role.ts";

const MAX_GUESTS = 64;

/** An open and locked device, and the interface that is to run on it. */
interface HeldDevice {
  readonly transport: Transport;
  readonly iface: LineInterface;
  readonly settings: SerialPortSettings;
  /** Makes the place where guests find us. */
  publish(): SharingSocket;
}

/** Uses a device, and relays for the other processes that want it. */
export class Holder implements Role {
  readonly #held: HeldDevice;
  readonly #context: RoleContext;
  readonly #clients: Clients;
  readonly #guests = new Set<Client>();
  readonly #opened = Promise.withResolvers<void>();
  #place: SharingSocket | undefined;
  /** The device takes one thing at a time. Each user waits for its own, which bounds the chain. */
  readonly #turns = new SerialQueue();
  #closing = false;

  constructor(held: HeldDevice, context: RoleContext) {
    this.#held = held;
    this.#context = context;
    const quiet = { clock: context.clock, log: (): void => {} };
    this.#clients = new Clients(MAX_GUESTS, (guest) => this.#serve(guest), quiet);
  }

  get shared(): boolean {
    return this.#guests.size > 0;
  }

  async open(): Promise<void> {
    // Guests can find us at once, and wait while the TNC is put into KISS.
    this.#publish();
    await this.#held.iface.open({
      ...this.#context,
      notice: (message: string): void => {
        this.#context.notice(message);
        this.#tell(encode("notice", message));
      },
      dropped: (cause, details): void => {
        this.#context.dropped(cause, details);
        this.#tell(encode("dropped", JSON.stringify({ cause, ...details })));
      },
    });
    this.#opened.resolve();
    this.#relay().catch(this.#context.ended);
  }

  send(frame: Uint8Array, channel: number, left?: () => void, from?: Client): Promise<void> {
    return this.#turns.run(async () => {
      await this.#held.iface.send(frame, channel, left);
      const reception: StationReception = { frame, channel, dir: "tx" };
      if (from) this.#context.heard(reception);
      if (this.shared) this.#tell(encodeReception(reception), from);
    });
  }

  configure(settings: SerialPortSettings): Promise<void> {
    return this.#turns.run(() => this.#held.iface.configure(settings));
  }

  async close(): Promise<void> {
    this.#closing = true;
    try {
      await this.#turns.idle;
      await (this.shared ? this.#held.iface.handOver() : this.#held.iface.close());
    } finally {
      // Only now that the device is free do the guests learn that one of them must take it.
      this.#place?.withdraw();
      await this.#clients.close();
    }
  }

  #publish(): void {
    try {
      this.#place = this.#held.publish();
    } catch (error) {
      return this.#context.notice(`other ax commands cannot share it: ${fileProblem(error)}`);
    }
    this.#clients.acceptFrom(
      this.#place.listener,
      (socket) => this.#clients.add(socket, { name: "a guest", isLocal: true }),
    );
  }

  async #relay(): Promise<void> {
    for await (const reception of this.#held.iface.receive()) {
      this.#context.heard(reception);
      if (this.shared) this.#tell(encodeReception(reception));
    }
    throw new AxError("the device has closed");
  }

  async #serve(guest: Client): Promise<void> {
    await abortable(this.#opened.promise, guest.signal);
    try {
      if (!this.#closing) {
        this.#guests.add(guest);
        guest.send(encode("welcome", describeLine(this.#held.settings)));
      }
      let sent = 0;
      for await (const request of messagesIn(guest.chunks())) {
        if (request.kind === "send") sent++;
        // What gets no answer is asked of the next holder.
        if (this.#closing) continue;
        const problem = await this.#grant(request, guest, sent).then(() => "", messageOf);
        guest.send(encode("done", problem));
      }
    } finally {
      this.#guests.delete(guest);
    }
  }

  async #grant(request: Message, guest: Client, sent: number): Promise<void> {
    const { kind, payload, channel } = request;
    const { settings, transport } = this.#held;
    const left = (): void => guest.send(encode("left", `${sent}`));
    if (kind === "send") await this.send(payload, channel, left, guest);
    if (kind === "configure") await this.configure(adoptParameters(settings, textOf(request)));
    if (kind === "drain") await this.#turns.run(() => transport.drain?.());
  }

  #tell(message: Uint8Array, except?: Client): void {
    for (const guest of this.#guests) if (guest !== except) guest.send(message);
  }
}
