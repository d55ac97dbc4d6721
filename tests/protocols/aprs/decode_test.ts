import assert from "node:assert/strict";
import * as fc from "fast-check";
import { AprsDecoder, decodeAprs } from "../../../lib/aprs.ts";
import { createFrame } from "../../../lib/ax25/frame/create.ts";
import { holds } from "../../support/arbitrary.ts";
import { aprsFrame, decode, fieldsOf, HERE, PLACE } from "./support.ts";

const MIC_E = "`v_No\\v>/";

/** Each info field, with the fields that it must give. */
const CASES: Record<string, Record<string, object>> = {
  "plain positions give their extension, altitude and DAO": {
    [`!${PLACE}>090/036/A=000394!W47!`]: {
      ...{ latitude: 51.504233, longitude: -0.125117, symbol: "/>", messaging: false },
      ...{ course: 90, speed: 66.7, altitude: 120.1, comment: undefined },
    },
    "=3352.00S\\15112.00E-a !w#{! b/A=-00100": {
      ...{ latitude: -33.86667, longitude: 151.200165, altitude: -30.5, comment: "a  b" },
      messaging: true,
    },
    [`@211000z${PLACE}#PHG5132/Hill`]: {
      timestamp: { day: 21, hour: 10, minute: 0 },
      antenna: { power: 25, height: 6.1, gain: 3, direction: 90 },
      comment: "Hill",
    },
    [`/235959h${PLACE}#PHG5130A/`]: {
      timestamp: { hour: 23, minute: 59, second: 59 },
      antenna: { power: 25, height: 6.1, gain: 3, beaconsPerHour: 10 },
    },
    [`!${PLACE}\\DFS2360`]: { antenna: { signal: 2, height: 24.4, gain: 6 } },
    [`!${PLACE}#RNG0050`]: { range: 80.5 },
    [`!${PLACE}>000/000phg1234`]: { course: undefined, speed: undefined, comment: "phg1234" },
    [`!${PLACE}-Go !now!`]: { ...HERE, comment: "Go !now!" },
    "!513 .  N/00017.55W-!W99!": { latitude: 51.5, longitude: -0.166667, ambiguity: 3 },
    "!0000.00N\\00000.00W.": { latitude: undefined, warning: undefined },
    [`Digi on the hill !${PLACE}#`]: HERE,
    [`!${PLACE}-5<0xb0>C or 41°F<0x0d><0x00><0xff>`]: { comment: "5°C or 41°F" },
  },
  "compressed positions give a course, a range or an altitude": {
    "=/4JjSNK,C>7P_": {
      ...HERE,
      latitude: 51.504169,
      longitude: -0.125001,
      course: 88,
      speed: 67.1,
    },
    "!/4JjSNK,C>{?!": { range: 32.4, format: "compressed" },
    "!/4JjSNK,COS]S": { altitude: 3049.4 },
    "!b4JjSNK,C# sTHi": { symbol: "1#", course: undefined, comment: "Hi" },
  },
  "weather is read with and without a position": {
    "_12211000c220s004g009t041h87b10132wRSW": {
      weather: {
        ...{ windDirection: 220, windSpeed: 6.4, windGust: 14.5 },
        ...{ temperature: 5, humidity: 87, pressure: 1013.2 },
      },
      comment: "wRSW",
    },
    [`!${PLACE}_.../010g...t-05r100p   h082l001s002 Snow`]: {
      weather: {
        ...{ windSpeed: 18.5, temperature: -20.6, rainLastHour: 25.4 },
        ...{ humidity: 82, luminosity: 1001, snowLastDay: 50.8 },
      },
      comment: "Snow",
    },
    "!/4JjSNK,C_7P[h00": { weather: { windDirection: 88, windSpeed: 67.1, humidity: 100 } },
    [`!${PLACE}_RNG0010`]: { weather: undefined, range: 16.1 },
    "$ULTW00640040FFCE00002710000000000000----0001000100640032": {
      weather: {
        ...{ windDirection: 90, temperature: -20.6, pressure: 1000 },
        ...{ windGust: 10, rainSinceMidnight: 25.4, windSpeed: 5 },
      },
    },
  },
  "objects and items have a name, and may be killed": {
    [`;NET      *211000z${PLACE}-Hi`]: { type: "object", name: "NET", killed: false, ...HERE },
    ";Café    _211000z/4JjSNK,C>7P_": { name: "Café", killed: true, format: "compressed" },
    [`)AID1!${PLACE}+`]: { type: "item", name: "AID1", symbol: "/+", ...HERE },
  },
  "messages are told from acks, bulletins and definitions": {
    ":N0BBB-2  :Hello{AB}07": {
      addressee: "N0BBB-2",
      text: "Hello",
      messageId: "AB",
      replyAck: "07",
    },
    ":N0BBB-2  :Hello{AB}": { messageId: "AB", replyAck: "" },
    ":N0BBB-2  :acknowledged": { type: "message", text: "acknowledged", messageId: undefined },
    ":N0AAA-1  :ack84<0x0d>": { type: "ack", messageId: "84", text: undefined },
    ":N0AAA-1  :rejAB}07": { type: "rej", messageId: "AB" },
    ":BLN1     :Net at 8": { type: "bulletin", text: "Net at 8" },
    ":N0CALL   :PARM.A,B{1": { type: "definition", definition: { names: ["A", "B"] } },
  },
  "telemetry may have decimals, gaps, or base-91 digits": {
    "T#007,12,3.5,-4,,255,10000001,Hi": {
      telemetry: { sequence: 7, values: [12, 3.5, -4, null, 255], bits: "10000001" },
      comment: "Hi",
    },
    "T#MIC199,0": { telemetry: { values: [199, 0] } },
    [`!${PLACE}O|!(+{|`]: { telemetry: { sequence: 7, values: [1000] } },
    [`!${PLACE}O|!W12!!!!!!!!!$|`]: {
      ...HERE,
      telemetry: { sequence: 54, values: [1473, 0, 0, 0, 0], bits: "11000000" },
    },
  },
  "a status may have a time, a locator or a beam heading": {
    ">211000zNet tonight": { text: "Net tonight", timestamp: { day: 21, hour: 10, minute: 0 } },
    ">IO91SX/G Hi^B7": {
      ...{ locator: "IO91SX", latitude: 51.979167, longitude: -0.458333, text: "Hi" },
      antenna: { power: 490, direction: 110 },
    },
    ">IO91SX is home": { latitude: undefined, text: "IO91SX is home" },
    "[IO91] Hi": { latitude: 51.5, longitude: -1, comment: "Hi" },
  },
  "NMEA sentences give their fix": {
    "$GPRMC,100000,A,5130.25,N,00007.50,W,36.0,90.0,211226,,": { ...HERE, speed: 66.7, course: 90 },
    "$GNGGA,100000.00,5130.25,N,00007.50,W,1,08,0.9,120.5,M,,,,": { ...HERE, altitude: 120.5 },
    "$GPGLL,4916.45,N,12311.12,W,225444,A*31": { latitude: 49.274167, format: "nmea" },
    "$GPWPL,5130.25,N,00007.50,W,CAMP": { type: "item", name: "CAMP", ...HERE },
  },
  "a fault that spares the position gives a warning beside it": {
    "!5130.25n/00007.50w-": { ...HERE, warning: "a hemisphere is in lower case" },
    [`@__1552z${PLACE}-`]: { ...HERE, warning: "the timestamp is not valid" },
    "T#1,2,x,4": { telemetry: { sequence: 1, values: [2] }, comment: "x,4" },
  },
};

for (const [name, cases] of Object.entries(CASES)) {
  Deno.test(name, () => {
    for (const [info, wanted] of Object.entries(cases)) {
      assert.deepEqual({ info, ...fieldsOf(decode(info), wanted) }, { info, ...wanted });
    }
  });
}

Deno.test("Mic-E is read from the destination and the info field", () => {
  assert.deepEqual(decode(`${MIC_E}]"54}Hi=`, "UQ3PRU"), {
    ...{ type: "position", format: "mic-e", ...HERE, symbol: "/>", course: 90, speed: 66.7 },
    ...{ altitude: 120, messaging: true, state: "En Route", device: "Kenwood TM-D710" },
    comment: "Hi",
  });
  const others = {
    "513025": { latitude: -51.504167, longitude: 90.125, state: "Emergency" },
    "FB3PZZ": { latitude: 51.5, longitude: -0.116667, ambiguity: 2, state: "Custom-1" },
    "UQ3PLU": { latitude: undefined, warning: "the destination is not a Mic-E latitude" },
  };
  for (const [dest, wanted] of Object.entries(others)) {
    assert.deepEqual(fieldsOf(decode(MIC_E, dest), wanted), wanted);
  }
});

Deno.test("a malformed position gives a warning and no position", () => {
  const broken = [
    ...[
      "!5130.25N/00007.5",
      "!51x0.25N/00007.50W-",
      "!5130.25B/00007.50W-",
      "!Attention-everybody",
    ],
    ...["!9130.25N/00007.50W-", "!5160.00N/00007.50W-", "!5130.25N/18100.00E-", "!/{{{{!!!!>  !"],
    ...[`@${PLACE}_PHG5260 no time`, `;NET*211000z${PLACE}-`, "/usr/local/share/doc", "`v_No"],
    ...["`v_N v>/hi there", "$GPGLL,4916.45,N,12311.12,W,225444,A*32", "$GPGGA,,,,,,1"],
    "$GPRMC,100000,V,5130.25,N,00007.50,W,,,211226,,",
  ];
  for (const info of broken) {
    const { warning, latitude, longitude } = decode(info, "UQ3PRU")!;
    assert.deepEqual([info, !!warning, latitude, longitude], [info, true, undefined, undefined]);
  }
});

Deno.test("plain text, other protocols and connected traffic are not APRS", () => {
  for (const info of ["", "Test", "*** hello", "$5 each", "<b>", '{"a":1}', "Wow!1 more"]) {
    assert.equal(decode(info), undefined, info);
  }
  const status = { src: "N0CALL", dest: "APZAX", info: ">Hi" };
  assert.equal(decodeAprs(createFrame({ ...status, pid: 0xcf })), undefined);
  assert.equal(decodeAprs(createFrame({ ...status, type: "I", ns: 0, nr: 0 })), undefined);
});

Deno.test("a third-party packet holds its inner one, to a limited depth", () => {
  assert.deepEqual(decode("}WEB-xx>APZ001,TCPIP,N0AAA-1*::N0USR    :Hi{1"), {
    type: "third-party",
    inner: {
      ...{ src: "WEB-xx", dest: "APZ001", via: ["TCPIP*", "N0AAA-1*"], text: ":N0USR    :Hi{1" },
      aprs: { type: "message", addressee: "N0USR", messageId: "1", text: "Hi" },
    },
  });
  assert.equal(decode(`}N0A>UQ3PRU:${MIC_E}`)?.inner?.aprs?.latitude, HERE.latitude);
  assert.match(JSON.stringify(decode("}A>B:".repeat(9))), /nested too deep/);
  assert.match(decode("}no header")!.warning!, /header is not valid/);
});

Deno.test("definitions apply to their station's later telemetry, and old ones are forgotten", () => {
  const decoder = new AprsDecoder();
  const channels = (src: string) =>
    decoder.decode(aprsFrame("T#1,10,3,,,,10000000", "APZAX", src))?.telemetry?.channels;
  assert.equal(channels("N0SKY"), undefined);
  for (const text of ["PARM.Volts,,,,,Door,Fan", "UNIT.V", "EQNS.0.1,2,-0.3", "BITS.10111111"]) {
    decoder.decode(aprsFrame(`:N0SKY    :${text}`));
  }
  assert.deepEqual(channels("N0SKY"), [
    { name: "Volts", value: 29.7, unit: "V" },
    { name: "A2", value: 3 },
    { name: "Door", value: true },
    { name: "Fan", value: true },
  ]);
  assert.equal(channels("N0CALL"), undefined);
  for (let i = 0; i < 2048; i++) decoder.decode(aprsFrame(`:${`N${i}`.padEnd(9)}:UNIT.V`));
  assert.equal(channels("N0SKY"), undefined);
});

Deno.test("no damage makes the decoder throw, or give a number that is out of range", () => {
  const samples = [MIC_E, ...Object.values(CASES).flatMap(Object.keys)];
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 });
  const damage = fc.property(fc.constantFrom(...samples), changes, fc.nat(80), (text, all, end) => {
    const info = aprsFrame(text).info.slice(0, end);
    for (const [at, byte] of all) info[at % info.length] = byte;
    const packet = decodeAprs(createFrame({ src: "N0CALL", dest: "UQ3PRU", info }));
    JSON.stringify(packet, (_, value) => {
      assert(typeof value !== "number" || Number.isFinite(value));
      return value;
    });
    assert.equal(packet?.latitude === undefined, packet?.longitude === undefined);
    assert(Math.abs(packet?.latitude ?? 0) <= 90 && Math.abs(packet?.longitude ?? 0) <= 180);
  });
  holds(damage, 10_000);
});
