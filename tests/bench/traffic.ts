import { pcapWriter } from "../../lib/analysis/capture/binary_writers.ts";
import { ByteWriter } from "../../lib/base/byte_writer.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { createFrame } from "../../lib/ax25/frame/create.ts";

/** A seeded pcap with a third each of connected-mode traffic, APRS and binary telemetry. */
export function madeUpCapture(frames: number) {
  const random = seededRandom(1);
  const below = (limit: number) => Math.floor(random() * limit);
  const call = (stations: number) => `N0${below(stations).toString(36)}-${below(4)}`;
  const words = (count: number) =>
    Array.from({ length: count }, () => below(36 ** 4).toString(36)).join(" ");

  const connected = () => {
    const link = { src: call(2), dest: call(2), nr: below(8), pf: random() < 0.5 };
    if (random() < 0.5) return createFrame({ ...link, type: "RR" });
    return createFrame({ ...link, type: "I", ns: below(8), info: `${words(below(12))}\r` });
  };
  const place = () => `${4000 + below(60)}.50N/0${7200 + below(60)}.75W`;
  const reports = [
    () => `!${place()}>${words(below(14))}`,
    () => `=${place()}#PHG5130/${words(below(10))}`,
    () => `@191803z${place()}>090/036/A=00${1000 + below(9000)} ${words(below(10))}`,
    () => `;BALLOON${below(10)} *180315h${place()}O277/008/A=082651!w<Y!${words(below(16))}`,
    () => `@191803z${place()}_022/008g008t0${10 + below(80)}r000p000b10140h62${words(below(4))}`,
    () => `\`v_No\\v>/]"54}${words(below(8))}=`,
    () => `>${words(below(12))}`,
    () => `T#${100 + below(900)},${below(256)},173,2.5,161,262,11011100`,
    () => `:N0${below(10)}-1    :${random() < 0.5 ? "PARM.Volts,Amps,Heat" : `${words(6)}{12`}`,
  ];
  const aprs = () =>
    createFrame({
      src: call(300),
      // Only Mic-E reads the destination, as its latitude.
      dest: "UQ3PRU",
      via: ["TCPIP*", "WIDE2-1", `${call(20)}*,WIDE2-1`][below(3)],
      info: reports[below(reports.length)](),
    });
  const telemetry = () =>
    createFrame({
      src: "N0SAT-11",
      dest: "QST-1",
      pid: 0xbb,
      info: Uint8Array.from({ length: 10 + below(110) }, () => random() < 0.3 ? 0 : below(256)),
    });

  const kinds = [connected, aprs, telemetry];
  const pool = Array.from({ length: 6000 }, (_, i) => kinds[i % 3]());
  const writer = pcapWriter();
  const out = new ByteWriter();
  writer.start?.(out);
  for (let i = 0; i < frames; i++) {
    const frame = pool[below(pool.length)];
    writer.write(out, { frame, port: "0", channel: 0, time: 1.7e12 + 1000 * i, dir: undefined });
  }
  return out.take();
}
