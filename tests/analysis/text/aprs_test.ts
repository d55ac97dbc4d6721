import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ByteWriter } from "../../../lib/base/byte_writer.ts";
import { parseFilter } from "../../../lib/analysis/text/filter.ts";
import { passesFilter } from "../../../lib/ax25/packet.ts";
import { writeFixed } from "../../../lib/analysis/text/layers/values.ts";
import { aprsFrame, decode, PLACE } from "../../protocols/aprs/support.ts";
import { packet, show } from "../capture/support.ts";
import { holds } from "../../support/arbitrary.ts";
import { jsonLines } from "../../support/command.ts";

const packets = (...infos: string[]) => infos.map((info) => packet(aprsFrame(info)));

const WORDS = {
  [`!${PLACE}>090/036/A=000394 Mobile`]:
    "position 51.50417,-0.12500 car, course 90, 67 km/h, altitude 120 m: Mobile",
  [`;NET      _211000z${PLACE}_220/010t041`]:
    "object NET killed at 51.50417,-0.12500 weather, 5.0 C, wind 19 km/h from 220, at 10:00Z on day 21",
  "}N0B>APZAX,TCPIP*::N0USR    :Hi{1}2":
    "third-party N0B>APZAX,TCPIP*: message for N0USR, id 1, acks 2: Hi",
  "T#7,1,,2.5": "telemetry #7 1 - 2.5",
  ">a<0x1b>[2J é": "status: a<0x1b>[2J é",
  ">5<0xb0>C": "status: 5<0xb0>C",
  "!5130.25B/00007.50W-": "position (the latitude is not valid): !5130.25B/00007.50W-",
};

Deno.test("text puts APRS in words, and shows a malformed packet as it came", async () => {
  const lines = (await show("text", packets(...Object.keys(WORDS)))).trimEnd().split("\n");
  assert.deepEqual(lines.map((line) => line.split("cmd: APRS ")[1]), Object.values(WORDS));
});

Deno.test("JSON has the fields that the library gives", async () => {
  const records = jsonLines(await show("json", packets(...Object.keys(WORDS))));
  assert.deepEqual(records.map(({ aprs }) => aprs), Object.keys(WORDS).map((info) => decode(info)));
});

Deno.test("no bytes in an APRS packet reach a terminal raw", async () => {
  const heads = [`!${PLACE}-`, ">", ":N0CALL   :PARM.", "T#1,2", ";", "}A>B:", ":"];
  const bad = "<0x1b><0x07><0x9b>\u009b\u202e\n";
  const all = packets(
    ...heads.map((head) => `${head}${bad}x`),
    `;${"<0x1b>".repeat(9)}*111111z${PLACE}-`,
  );
  for (const format of ["text", "json", "csv", "geojson", "gpx"] as const) {
    assert.doesNotMatch(await show(format, all), /[^\n\P{Cc}]|\p{Bidi_C}|\nx/u, format);
  }
});

Deno.test("filters pick by kind and by distance, through third-party headers", () => {
  const all = packets(
    `!${PLACE}_220/010t041`,
    "}N0B>APZAX:!4851.00N/00221.00E-",
    ":N0USR    :ack1",
    "!broken",
    "Plain text",
  );
  const selections = {
    "aprs *": "0123",
    "aprs weather": "0",
    "aprs position and not aprs malformed": "01",
    "aprs ACK,third-party": "12",
    "near 51.5/-0.12/1km": "0",
    "near '51.5,-0.12,340km'": "0",
    "near 51.5/-0.12/215mi": "01",
    "near JN18eu/10km": "1",
  };
  for (const [filter, wanted] of Object.entries(selections)) {
    const picked = all.flatMap((each, i) => passesFilter(parseFilter(filter), each) ? [i] : []);
    assert.equal(picked.join(""), wanted, filter);
  }
  assert.throws(() => parseFilter("aprs wether"), /column 6.*did you mean "weather"/);
  assert.throws(() => parseFilter("near 51.5,-0.12,5km"), /as in 51.5\/-0.12\/30km/);
});

Deno.test("text from the air becomes neither markup nor a formula", async () => {
  const hostile = packets(`;=1+1     *111111z${PLACE}-@SUM(1);=2,"</cmt><b>&\uffff`);
  assert.doesNotMatch(await show("geojson", hostile), /[<>&]/);
  assert.match(
    await show("gpx", hostile),
    /<cmt>[^<>]*&#60;\/cmt&#62;&#60;b&#62;&#38;\ufffd<\/cmt>/,
  );
  const row = (await show("csv", hostile)).split("\n")[1];
  assert.match(row, /,'=1\+1,51.504167,-0.125,.*,"'@SUM\(1\);'=2,""</);
  assert.doesNotMatch(row, /[,;]"?[=@+]/);
});

Deno.test("numbers are written as toFixed writes them", () => {
  const out = new ByteWriter(0);
  holds(fc.property(fc.integer({ min: -999_999_999, max: 999_999_999 }), fc.nat(5), (n, places) => {
    writeFixed(out, n / 10 ** places, places);
    assert.equal(out.takeText(), (n / 10 ** places).toFixed(places));
  }));
});
