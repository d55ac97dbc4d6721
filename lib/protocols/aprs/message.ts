import { Excerpt, hasTextAt, textAt } from "./fields.ts";
import type { ParsedPacket } from "./packet.ts";
import { readDefinition } from "./telemetry.ts";

/** The width to which addressees and the names of objects are padded. */
export const NAME_WIDTH = 9;

const ANSWER = /^(ack|rej)([A-Za-z\d]{1,5})(?:\}([A-Za-z\d]{0,5}))? *$/;
const ID = /\{([A-Za-z\d]{1,5})(?:\}([A-Za-z\d]{0,5}))? *$/;

/** Reads a message, an ack or rej, a bulletin or a telemetry definition. */
export function readMessage(packet: ParsedPacket, bytes: Uint8Array): void {
  const colon = 1 + NAME_WIDTH;
  const addressee = hasTextAt(bytes, colon, ":") ? textAt(bytes, 1, colon).trim() : "";
  if (addressee === "") {
    packet.warning = "the addressee is not nine characters and a colon";
    return;
  }
  packet.addressee = addressee;
  const whole = textAt(bytes, colon + 1);
  const answer = ANSWER.exec(whole);
  if (answer) {
    packet.type = answer[1] === "ack" ? "ack" : "rej";
    packet.messageId = answer[2];
    packet.replyAck = answer[3];
    return;
  }
  const id = ID.exec(whole);
  const text = id ? whole.slice(0, id.index) : whole;
  packet.messageId = id?.[1];
  packet.replyAck = id?.[2];
  packet.text = id ? text : new Excerpt(bytes, colon + 1, bytes.length);
  if (readDefinition(packet, text)) packet.type = "definition";
  else if (addressee.startsWith("BLN")) packet.type = "bulletin";
}
