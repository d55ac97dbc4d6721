import assert from "node:assert/strict";
import { decodeHeard } from "../../lib/protocols/agw/heard.ts";
import { AgwParser, encodeMessage, MAX_DATA_LENGTH } from "../../lib/protocols/agw/message.ts";
import { decodeMonitorText, encodeMonitorText } from "../../lib/protocols/agw/monitor_text.ts";
import { decodeNotice, encodeNotice } from "../../lib/protocols/agw/replies.ts";
import { decodeLogin, decodeVia, encodeVia } from "../../lib/protocols/agw/requests.ts";
import { AprsDecoder } from "../../lib/protocols/aprs/decode.ts";
import { lineForInternet, wrapForRadio } from "../../lib/protocols/aprs/igate_rules.ts";
import {
  IsLineSplitter,
  loginName,
  MAX_IS_LINE,
  parseIsLine,
  parseLoginAnswer,
} from "../../lib/protocols/aprs/aprs_is.ts";
import { concat, toBytes } from "../../lib/base/bytes.ts";
import { Address } from "../../lib/ax25/frame/address.ts";
import { decodeFrame } from "../../lib/ax25/frame/decode.ts";
import { encodeFrame, isRegular } from "../../lib/ax25/frame/encode.ts";
import { Frame, MAX_FRAME_LENGTH } from "../../lib/ax25/frame/frame.ts";
import { decodeFrmr } from "../../lib/ax25/frame/frmr.ts";
import { decodeSrejList } from "../../lib/ax25/frame/srej.ts";
import { decodeXid, encodeXid } from "../../lib/ax25/frame/xid.ts";
import { FRAMINGS } from "../../lib/ax25/framing/framings.ts";
import { encodeKiss, KISS_CHECKSUMS } from "../../lib/ax25/framing/kiss.ts";
import { CHECKSUMS } from "../../lib/ax25/framing/kiss_checksums.ts";
import { KissDeframer } from "../../lib/ax25/framing/kiss_deframer.ts";
import { decodeArp, encodeArp } from "../../lib/protocols/ip/arp.ts";
import { damageOf, decodeDatagram, fragments, payloadOf } from "../../lib/protocols/ip/datagram.ts";
import { readHeaders } from "../../lib/protocols/ip/headers.ts";
import { decodeBroadcast } from "../../lib/protocols/netrom/broadcast.ts";
import { decodePacket, encodePacket } from "../../lib/protocols/netrom/packet.ts";
import { decodeProbe } from "../../lib/protocols/netrom/l3rtt.ts";
import { decodeRif } from "../../lib/protocols/netrom/rif.ts";
import { assertFinite, assertOneLine, unlessRefused } from "./checks.ts";
import type { Dice } from "./dice.ts";
import { aprsInfo, arpInfo, ipInfo, netRomInfo, nodesInfo, xidInfo } from "./payloads.ts";
import { heardBytes, hostileFrame } from "./traffic.ts";
import * as replies from "../../lib/protocols/agw/replies.ts";

export function frames(dice: Dice) {
  const [bytes, modulo] = [dice.mutated(heardBytes(dice)), dice.pick([8, 128])];
  const frame = decodeFrame(bytes, modulo);
  assertOneLine(frame instanceof Frame ? `${frame} ${frame.warning}` : frame.error, "the frame");
  if (frame instanceof Frame && isRegular(frame)) {
    assert.equal(encodeFrame(new Frame({ ...frame, raw: undefined })).toHex(), bytes.toHex());
  }
  const info = dice.mutated(xidInfo(dice));
  const xid = decodeXid(info);
  assertFinite([xid, decodeFrmr(info)]);
  assert(!xid || decodeXid(encodeXid(xid)));
  assert(decodeSrejList(info, modulo).every((number) => number >= 0 && number < modulo));
}

/** Each framing and KISS dialect: its name, how it wraps, and how it reads a stream's chunks. */
const WRAPPINGS = [
  ...Object.values(FRAMINGS).map((framing) => ({
    ...framing,
    open: (found: (bytes: Uint8Array) => void) => framing.deframer({ frame: found, damaged() {} }),
  })),
  ...KISS_CHECKSUMS.map((name) => ({
    delimits: true,
    encode: (frame: Uint8Array) => encodeKiss(...CHECKSUMS[name].seal(0, frame)),
    open: (found: (bytes: Uint8Array) => void) =>
      new KissDeframer({
        frame(type, sealed) {
          const opened = CHECKSUMS[name].open(type, sealed);
          if (opened) found(opened[1]);
        },
        damaged() {},
      }),
  })),
];

export function framings(dice: Dice) {
  const { delimits, encode, open } = dice.pick(WRAPPINGS);
  const read = (chunks: Uint8Array[]) => {
    const found: Uint8Array[] = [];
    const deframer = open((bytes) => found.push(bytes));
    for (const chunk of chunks) deframer.push(chunk);
    assert(found.every(({ length }) => length <= MAX_FRAME_LENGTH), "a frame is too long");
    return found.map((bytes) => bytes.toHex());
  };
  const sent = dice.list(4, () => encodeFrame(hostileFrame(dice)));
  const wrapped = sent.map((frame) => encode(frame));
  const clean = delimits ? dice.chunks(concat(wrapped)) : wrapped;
  assert.deepEqual(read(clean), sent.map((bytes) => bytes.toHex()));
  const noisy = dice.mutated(concat(wrapped), 6);
  const whole = read([noisy]);
  if (delimits) assert.deepEqual(read(dice.chunks(noisy)), whole);
}

export function aprs(dice: Dice) {
  const decoder = new AprsDecoder();
  for (let count = 0; count < 8; count++) {
    const frame = hostileFrame(dice, {
      type: "UI",
      src: "N0AAA",
      pid: 0xf0,
      info: aprsInfo(dice).subarray(0, 4000),
    });
    const packet = decoder.decode(frame);
    assertFinite(packet);
    const { latitude = 0, longitude = 0 }: Record<string, number> = Object(packet);
    assert(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180, `off the globe: ${frame}`);
    const line = lineForInternet(frame, "qAR", "N0CALL");
    if (line) assert.equal(new IsLineSplitter().push(line).length, 1, "it poses as two packets");
  }
  const header = "N0AAA>APRS,TCPIP*,qAC,T2TEST:";
  const lines = dice.list(4, () => concat([toBytes(header), aprsInfo(dice), toBytes("\r\n")]));
  const [stream, splitter] = [dice.mutated(concat(lines)), new IsLineSplitter()];
  const found = dice.chunks(stream).flatMap((chunk) => splitter.push(chunk));
  assert.deepEqual(found, new IsLineSplitter().push(stream));
  for (const line of found) {
    assert(line.length <= MAX_IS_LINE);
    const frame = parseIsLine(line);
    assertOneLine(`${frame}`, "the packet");
    if (frame) assert(wrapForRadio(frame, Address.parse("N0CALL")).length < 2 * MAX_IS_LINE);
  }
  loginName(dice.reworded("user N0CALL pass -1 vers x 1 filter m/50"));
  parseLoginAnswer(dice.reworded("# logresp N0CALL verified, server T2TEST"));
}

export async function agw(dice: Dice) {
  const data = dice.mutated(dice.either(
    () => encodeMonitorText(hostileFrame(dice), dice.byte(), 0),
    () => encodeVia(["N0DIG", "WIDE2-1"], dice.bytes(9)),
    () => encodeNotice("incoming", "N0AAA"),
    () => toBytes(dice.reworded("2;Port1 one;Port2 two;\0")),
    () =>
      toBytes(
        dice.reworded("N0AAA Mon,21Feb2000 11:14:30  Mon,21Feb2000 12:18:22\0") + "\x07".repeat(32),
      ),
  )).subarray(0, MAX_DATA_LENGTH);
  const { decodePorts, decodeVersion, decodeCapabilities, decodeCount } = replies;
  const decoders = [decodeHeard, decodeMonitorText, decodeNotice, decodeLogin, decodeVia];
  for (const decode of [...decoders, decodePorts, decodeVersion, decodeCapabilities, decodeCount]) {
    assertFinite(decode(data));
  }
  const message = { kind: "D", port: dice.byte(), pid: dice.byte(), from: "N0AAA", to: "", data };
  const [bytes, parser] = [encodeMessage(message), new AgwParser()];
  assert.deepEqual(dice.chunks(bytes).flatMap((chunk) => [...parser.push(chunk)]), [message]);
  await unlessRefused(() => {
    for (const chunk of dice.chunks(dice.mutated(concat([bytes, bytes])))) [...parser.push(chunk)];
    assert(parser.pending < 36 + MAX_DATA_LENGTH);
  });
}

export function networks(dice: Dice) {
  const info = dice.mutated(dice.pick([netRomInfo, netRomInfo, nodesInfo])(dice));
  const packet = decodePacket(info);
  const decoded = [packet, decodeBroadcast(info), decodeRif(info), decodeProbe(info.subarray(20))];
  assertFinite(decoded);
  JSON.stringify(
    decoded,
    (key, value) => (assertOneLine(typeof value === "string" ? value : "", key), value),
  );
  if (packet?.type === "info" && packet.src.legal && packet.dest.legal) {
    assert.deepEqual(decodePacket(encodePacket(packet)), packet);
  }

  const arp = decodeArp(dice.mutated(arpInfo(dice)));
  if (arp?.type === "request" && arp.senderCall.legal) {
    assert.deepEqual(decodeArp(encodeArp(arp)), arp);
  }
  const bytes = dice.mutated(ipInfo(dice), 1);
  assertFinite(readHeaders(bytes));
  const [datagram, mtu] = [decodeDatagram(bytes), dice.pick([68, 256])];
  if (!datagram || damageOf(datagram)) return;
  const pieces = fragments(datagram, mtu).map((piece) => decodeDatagram(piece)!);
  assert(pieces.every((piece) => !damageOf(piece) && piece.length <= mtu), "a fragment is unfit");
  assert.equal(concat(pieces.map(payloadOf)).toHex(), payloadOf(datagram).toHex());
}
