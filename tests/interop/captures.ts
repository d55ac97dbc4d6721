/**
 * Real traffic is other people's, and so is kept outside the project, in the folder `AX_CAPTURES`.
 * Each real capture has a made-up one here with the same oddities, which every run tests.
 */
import { concat, toBytes } from "../../lib/base/bytes.ts";
import type { Needs } from "../support/needs.ts";
import { Ax25 } from "./replay/ax25.ts";
import { Progress } from "./replay/protocol.ts";
import { parseBytes, parseTranscript } from "./replay/transcript.ts";

/** Frames in the notation of the recordings, as KISS data frames. */
function kiss(...lines: string[]) {
  const notation = new Ax25("", new Progress());
  const escaped = (byte: number) =>
    byte === 0xc0 ? [0xdb, 0xdc] : byte === 0xdb ? [0xdb, 0xdd] : [byte];
  return Uint8Array.from(
    lines.flatMap((line) => [0xc0, 0, ...[...notation.parse(line)].flatMap(escaped), 0xc0]),
  );
}

function recorded(name: string) {
  const file = new URL(`replay/recordings/${name}.txt`, import.meta.url);
  return parseTranscript(Deno.readTextFileSync(file)).map(({ text }) => text);
}

/**
 * Nodes broadcasts and circuits with LinBPQ. Left out are the fallback from SABME, which a diagnosis
 * would report, and the poll for nodes, which tshark does not know.
 */
export const NETROM_SESSION = recorded("node").filter((line) =>
  !/SABME|FRMR|pid=cf fe /.test(line)
);

/** Both C bits are clear, as before AX.25 v2.0. */
const LEGACY_UI = "<N0ALL> 00 <N0SAT> 17 03";
const DOWNLINK = [
  `${LEGACY_UI} f0 "Queue: empty\\r"`,
  `${LEGACY_UI} bb 02 c0 db 00*9 ff`,
  `${LEGACY_UI} bd 20 db dc 00*4 80`,
];

const APRS_IS = [
  "# a server's greeting",
  "# logresp N0CALL unverified, server TEST",
  "N0AAA>APRS,TCPIP*,qAC,T2TEST:!5130.00N/00007.50W-Plain",
  "N0AAB-9>APRS,WIDE1-1,WIDE2-1,qAR,N0GATE:=3351.00S/15112.00E>088/036/A=000400",
  "N0AAC>APRS,N0DIG*,WIDE2-1,qAO,N0GATE-10:@251200z4000.25N/10500.75W_180/005g010t050",
  "N0AAD-0>APRS,qAS,N0GATE:/120000h0100.00S/00100.00W#",
  // These names are not legal in AX.25.
  "N0AAE-B>APRS,TCPIP*,qAC,N0AAE-GS:!4500.00ND01000.00E&Repeater",
  "N0LONGER>APRS,TCPXX*,qAX,T2LONGNAME:>Status",
  "N0AAF-99>APRS,qAU,n0gate:!/5L!!<*e8>  !Compressed",
  "# a keep-alive",
  "N0AAG>APRS,qAR,N0GATE:}N0AAH>APRS,TCPIP,N0AAG*:!1000.00N/02000.00E-Third party",
  "N0AAI>APRS,qAR,N0GATE:!1000.00N/02000.00E-Not UTF-8: \xb0\xff ",
  "N0AAJ>APRS,qAR,N0GATE:$GPRMC,120000,A,4807.038,N,01131.000,E,0.0,0.0,251226,,*1C",
  "N0AAK>APRS,qAR,N0GATE:!5130.12N/00007.34W-More digits !W56!",
  // Mic-E, which has the latitude in the destination and may hold control characters.
  "N0MIC-9>U1SPPP,WIDE1-1,qAR,N0GATE:`vAJl\x1c\x1c>/]Mobile=",
  "N0MIC-7>335QP0,qAR,N0GATE:'O(\x1cl \x1c[/",
  // An object, a killed one and an item.
  "N0OBJ>APRS,qAC,T2TEST:;NET      *251200z5130.00N/00007.50WrWeekly",
  "N0OBJ>APRS,qAC,T2TEST:;OLD NET  _251200z5131.00N/00008.50Wr",
  "N0OBJ>APRS,qAC,T2TEST:)AID!5132.00N/00009.50W+",
  // Telemetry, and its definitions.
  "N0BAL-11>APRS::N0BAL-11 :PARM.Battery,Temp",
  "N0BAL-11>APRS::N0BAL-11 :UNIT.V,C",
  "N0BAL-11>APRS::N0BAL-11 :EQNS.0,0.01,0,0,0.1,-273.2",
  "N0BAL-11>APRS::N0BAL-11 :BITS.11111111,Balloon",
  "N0BAL-11>APRS:T#001,330,250,0,0,0,00000000",
  'N0BAL-11>APRS:!/5L!!<*e8O  !|!"$Z?!|',
  // ax and decode_aprs differ on these: an ambiguous latitude, and a missing timestamp.
  "N0AMB>APRS,qAR,N0GATE:!5130.  N/00007.55W-",
  "N0BAD>APRS,qAR,N0GATE:@5130.00N/00007.50W-The time is missing",
];

const MADE_UP: Record<string, Uint8Array> = {
  "made-up-netrom.kiss": concat([
    // TXDELAY, persistence, slot time and duplex, before the frames and among them.
    parseBytes("c0 01 1e c0 c0 02 3f c0 c0 03 0a c0"),
    kiss(...NETROM_SESSION.slice(0, 9)),
    parseBytes("c0 05 00 c0"),
    kiss(...NETROM_SESSION.slice(9)),
  ]),
  "made-up-pass.kiss": concat([
    toBytes("\r\ncmd:KISS ON"),
    // Noise: an address field that ends too soon, twice, and an empty frame.
    kiss("4f 92 d3", "a0 84 99 92 a6 a8 00 a0 8c a6 66 40 40 17 03", ""),
    kiss(...DOWNLINK),
    // Only the downlink is heard, on which a caller is accepted again and again.
    kiss(...Array(6).fill("N0SAT-12>N0CALL UA res F")),
    kiss('N0SAT-12>N0CALL I cmd ns=0 nr=0 pid=f0 "Ready"', "N0SAT-12>N0CALL RR res nr=1"),
    kiss("N0SAT-12>N0CALL REJ res nr=1", "N0SAT-12>N0CALL DISC cmd P", "N0SAT-12>N0CALL DM res F"),
  ]),
  "made-up-cut-off.kiss": concat([
    kiss(...DOWNLINK, "<N0ALL> 00 <N0SAT> 17"),
    kiss(DOWNLINK[0]).slice(0, -4),
  ]),
  "made-up-satellites.kiss": kiss(
    '"CQ    " 00 "N0SAT " 01 03 00 "Callsigns that are not shifted"',
    'c6 e2 40 40 40 40 60 <N0SAT> 61 03 f0 "A callsign in lower case"',
    '<N0ALL> 60 <N0SAT> e1 03 f0 "A response"',
    '<N0ALL> e0 <N0SAT> e0 <N0DIG> e0 <N1DIG> 63 03 f0 "Both C bits, and a path"',
  ),
  // A monitor that hears one side of links whose start it missed.
  "made-up-network.kiss": kiss(
    'N0BPQ-7>N1BPQ-7 I cmd P ns=5 nr=2 pid=f0 "Halfway through\\r"',
    '<N0ALL> e0 <N0BPQ> 6e <N0DIG> e1 03 f0 "Repeated\\r"',
  ),
  "made-up-aprs.txt": Uint8Array.from(`${APRS_IS.join("\r\n")}\r\n`, (each) => each.charCodeAt(0)),
};

export function needsOf(name: string, programs: string[] = []): Needs {
  return { programs, env: name in MADE_UP ? [] : ["AX_CAPTURES"] };
}

export function capture(name: string) {
  return MADE_UP[name] ?? Deno.readFileSync(`${Deno.env.get("AX_CAPTURES")}/${name}`);
}
