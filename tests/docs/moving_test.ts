// What the page about moving offers that is no command: settings, and the library's names.
import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { modem } from "../support/tnc.ts";
import { translations } from "./loose.ts";
import { read } from "./pages.ts";

const PAGE = read("docs/moving.md");

/** What the page has for the row that starts with this, as the query of a port's URL. */
function queryFor(start: string) {
  return translations(PAGE).find(({ before }) => before.startsWith(`\`${start}`))!.spans.join("&");
}

Deno.test("the settings for kissparms give a TNC the values that its flags stood for", async () => {
  using tnc = modem();
  const url = `${tnc.url}?${queryFor("kissparms -t 300 -r 63 -s 100 -l 30 -f y")}`;
  const station = await Station.open({ ports: { radio: url } });
  const received = new Response((await tnc.accept()).readable).bytes();
  await station.close();
  const commands = (await received).toHex().split("c0").filter(Boolean);
  assert.deepEqual(commands.sort(), ["011e", "023f", "030a", "0403", "0501"]);
});

Deno.test("the settings for axcall's -p, -w and -T are those of the port", async () => {
  const url = `loop:?${queryFor("-p 128`, `-w 4`, `-T 600")}`;
  await using station = await Station.open({ ports: { radio: url } });
  const { paclen, window, idle } = station.ports.get("radio")!.settings;
  assert.deepEqual([paclen, window, idle], [128, 4, 600_000]);
});

Deno.test("each name that the tables give for an older one is among ax's promises", () => {
  const promised = new Set(read("tests/promises/promises.txt").match(/\w+/g));
  const names = translations(PAGE).flatMap(({ spans }) => spans)
    .filter((code) => !/^(ax |--|~|\{|jq$)/.test(code))
    .flatMap((code) => code.replace(/[(=:].*/, "").split("."));
  assert(names.includes("onMonitorUI") && names.includes("txdelay"));
  // Two variables, and a mode of ax25d.
  const others = ["station", "caller", "L"];
  assert.deepEqual(names.filter((name) => !promised.has(name) && !others.includes(name)), []);
});
