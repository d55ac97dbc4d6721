import { AxError, fileProblem, messageOf } from "../../base/errors.ts";
import { SerialQueue } from "../../base/serial_queue.ts";
import { abortable } from "../../base/wait.ts";
import type { StationReception } from "../common/interface.ts";
import type { LineInterface } from "../framed/line_interface.ts";
import type { Client } from "../../net/listening/client.ts";
import { Clients } from "../../net/listening/clients.ts";
import type { SerialPortSettings } from "./settings.ts";
import type { Transport } from "../../base/streams.ts";
import type { SharingSocket } from "../../platform/device_sharing.ts";
import { encode, encodeReception, type Message, messagesIn, textOf } from "./messages.ts";
import { adoptParameters, describeLine, type Role, type RoleContext } from "./role.ts";

const MAX_GUESTS = 64;

/** An open and locked device, and the interface that is to run on it. */
interface HeldDevice {
  readonly transport: Transport;
  readonly iface: LineInterface;
  readonly settings: SerialPortSettings;
  /** Makes the socket that guests connect to. */
  publish(): SharingSocket;
}

/** Uses a device, and relays for the other processes that want it. */
export class Holder implements Role {
  readonly #held: HeldDevice;
  readonly #context: RoleContext;
  readonly #clients: Clients;
  readonly #guests = new Set<Client>();
  readonly #opened = Promise.withResolvers<void>();
  #socket: SharingSocket | undefined;
  /** Each user waits for its own request, so the queue holds at most one for each. */
  readonly #queue = new SerialQueue();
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
        this.#broadcast(encode("notice", message));
      },
      dropped: (cause, details): void => {
        this.#context.dropped(cause, details);
        this.#broadcast(encode("dropped", JSON.stringify({ cause, ...details })));
      },
    });
    this.#opened.resolve();
    this.#relay().catch(this.#context.ended);
  }

  send(frame: Uint8Array, channel: number, left?: () => void, from?: Client): Promise<void> {
    return this.#queue.run(async () => {
      await this.#held.iface.send(frame, channel, left);
      const reception: StationReception = { frame, channel, dir: "tx" };
      if (from) this.#context.heard(reception);
      if (this.shared) this.#broadcast(encodeReception(reception), from);
    });
  }

  configure(settings: SerialPortSettings): Promise<void> {
    return this.#queue.run(() => this.#held.iface.configure(settings));
  }

  async close(): Promise<void> {
    this.#closing = true;
    try {
      await this.#queue.idle;
      await (this.shared ? this.#held.iface.handOver() : this.#held.iface.close());
    } finally {
      // Only now that the device is free do the guests learn that one of them must take it.
      this.#socket?.withdraw();
      await this.#clients.close();
    }
  }

  #publish(): void {
    try {
      this.#socket = this.#held.publish();
    } catch (error) {
      return this.#context.notice(`other ax commands cannot share it: ${fileProblem(error)}`);
    }
    this.#clients.acceptFrom(
      this.#socket.listener,
      (socket) => this.#clients.add(socket, { name: "a guest", isLocal: true }),
    );
  }

  async #relay(): Promise<void> {
    for await (const reception of this.#held.iface.receive()) {
      this.#context.heard(reception);
      if (this.shared) this.#broadcast(encodeReception(reception));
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
        // The guest repeats an unanswered request to the next holder.
        if (this.#closing) continue;
        const problem = await this.#handle(request, guest, sent).then(() => "", messageOf);
        guest.send(encode("done", problem));
      }
    } finally {
      this.#guests.delete(guest);
    }
  }

  async #handle(request: Message, guest: Client, sent: number): Promise<void> {
    const { kind, payload, channel } = request;
    const { settings, transport } = this.#held;
    const left = (): void => guest.send(encode("left", `${sent}`));
    if (kind === "send") await this.send(payload, channel, left, guest);
    if (kind === "configure") await this.configure(adoptParameters(settings, textOf(request)));
    if (kind === "drain") await this.#queue.run(() => transport.drain?.());
  }

  #broadcast(message: Uint8Array, except?: Client): void {
    for (const guest of this.#guests) if (guest !== except) guest.send(message);
  }
}
