import { Inbox } from "../../base/inbox.ts";
import { Address } from "../../ax25/frame/address.ts";
import { ADDRESS_LENGTH } from "../../ax25/frame/address_field.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import type { InterfaceContext, StationInterface, StationReception } from "../common/interface.ts";
import { openSession } from "../framed/open_session.ts";
import { confirmsFrames, type Session } from "../framed/session.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import type { Hub, OpenHub, Partner, PartnerInput } from "./hub.ts";
import { legOf, type PartnerRoutes } from "./partner_routes.ts";

const MAX_UNREAD_FRAMES = 4096;
/** An introduction is a UI frame with no path and no text. */
const INTRODUCTION_LENGTH = 2 * ADDRESS_LENGTH + 2;

/** Any framing on a transport that has many far ends. Without routes, each gets every frame. */
export class HubInterface implements StationInterface {
  readonly confirms: boolean;

  readonly #openHub: OpenHub;
  readonly #settings: BaseSettings;
  readonly #routes: PartnerRoutes | undefined;
  readonly #sessions = new Map<Partner, Session>();
  /** The settings of each port, for the partners who are yet to come. */
  readonly #ports = new Map<BaseSettings["channel"], BaseSettings>();
  #inbox = new Inbox<StationReception>(MAX_UNREAD_FRAMES);
  #context: InterfaceContext | undefined;
  #hub: Hub | undefined;

  constructor(openHub: OpenHub, settings: BaseSettings, routes?: PartnerRoutes) {
    this.confirms = confirmsFrames(settings);
    this.#openHub = openHub;
    this.#settings = settings;
    this.#routes = routes;
  }

  async open(context: InterfaceContext): Promise<void> {
    const inbox = this.#inbox = new Inbox(MAX_UNREAD_FRAMES);
    this.#context = context;
    this.#ports.clear();
    this.#hub = await this.#openHub({
      ...context,
      join: (partner) => this.#join(partner, context),
      failed: (error): void => inbox.fail(error),
    });
  }

  receive(): AsyncIterable<StationReception> {
    return this.#inbox;
  }

  async send(frame: Uint8Array, channel: number, left?: () => void): Promise<void> {
    const [leg, present] = [legOf(frame), [...this.#sessions.keys()]];
    const chosen = this.#routes?.choose(leg, present) ?? present;
    for (const partner of chosen) await this.#sessions.get(partner)?.send(frame, channel, left);
    if (chosen.length > 0) return;
    const why = present.length === 0 ? "nobody is connected" : "no partner takes it";
    this.#context?.dropped("unroutable", {
      channel,
      message: `a frame for ${leg.to} has nowhere to go: ${why}`,
    });
    left?.();
  }

  async configure(settings: BaseSettings): Promise<void> {
    const isNew = !this.#ports.has(settings.channel);
    this.#ports.set(settings.channel, settings);
    for (const [partner, session] of this.#sessions) {
      await session.configure?.(settings);
      if (isNew && partner.introduction === "ours") await this.#introduce(session, settings);
    }
  }

  async close(): Promise<void> {
    const hub = this.#hub;
    this.#hub = undefined;
    try {
      await Promise.all(this.#sessions.values().map((session) => session.flush?.()));
    } finally {
      for (const session of this.#sessions.values()) session.stop();
      await hub?.close();
      this.#sessions.clear();
      this.#inbox.end();
    }
  }

  #join(partner: Partner, context: InterfaceContext): PartnerInput {
    let [isIntact, mayIntroduce] = [true, partner.introduction === "theirs"];
    const heard = (reception: StationReception): void => {
      const { frame, channel } = reception;
      if (this.#routes && frame instanceof Uint8Array) {
        const { from, to, isUI } = legOf(frame);
        const introduces = mayIntroduce && isUI && frame.length <= INTRODUCTION_LENGTH;
        mayIntroduce = false;
        this.#routes.learn(from, partner);
        if (introduces) return this.#routes.learn(to, partner);
      }
      if (!this.#inbox.push(reception)) context.dropped("overflow", { channel });
    };
    const dropped: InterfaceContext["dropped"] = (cause, details): void => {
      isIntact = false;
      context.dropped(cause, details);
    };
    const wire = { context: { ...context, dropped }, write: partner.write, heard };
    const session = openSession(wire, this.#settings);
    this.#sessions.set(partner, session);
    for (const settings of this.#ports.values()) {
      // A partner whose wire has failed is about to leave.
      session.configure?.(settings).catch(() => {});
      if (partner.introduction === "ours") this.#introduce(session, settings).catch(() => {});
    }
    return {
      push(chunk: Uint8Array): boolean {
        isIntact = true;
        session.push(chunk);
        return isIntact;
      },
      leave: (): void => {
        session.stop();
        this.#sessions.delete(partner);
        this.#routes?.forget(partner);
      },
    };
  }

  /** An AXTCP server learns a client's callsign and alias from its first frame. */
  async #introduce(session: Session, settings: BaseSettings): Promise<void> {
    const { transmit, txport, channel, call, aliases } = settings;
    const station = this.#context?.call;
    if (!station || !transmit || txport !== undefined || channel === "all") return;
    const src = Address.parse(call ?? station);
    await session.send(encodeFrame(createFrame({ src, dest: aliases[0] ?? src })), channel);
  }
}
