import assert from "node:assert/strict";
import { type Interface, registerScheme, Station } from "@ax25/ax";
import { readStationFile } from "@ax25/ax/config";
import { tempFolder } from "../support/temp.ts";

const silent = (): Interface => ({ receive: () => new ReadableStream() });
const made: object[] = [];

registerScheme("demo", {
  settings: {
    gain: (text = "5") => Number(text),
    user: (text) => text?.split(","),
    token(text) {
      if (text === undefined) throw new Error("is missing");
      return text;
    },
  },
  create(_, { gain, token, user, paclen }) {
    made.push({ gain: gain + 1, token, user, paclen });
    return silent();
  },
});
registerScheme("plain", silent);

async function open(...urls: string[]) {
  const ports = Object.fromEntries(urls.map((url, i) => [`port${i}`, url]));
  await (await Station.open({ ports })).close();
  return made.at(-1);
}

Deno.test("a scheme gets its own settings, with their defaults, beside those of all ports", async () => {
  assert.deepEqual(await open("demo:?token=t"), {
    gain: 6,
    token: "t",
    user: undefined,
    paclen: undefined,
  });
  assert.deepEqual(await open("demo:?token=&gain=1&user=a,b&paclen=64"), {
    gain: 2,
    token: "",
    user: ["a", "b"],
    paclen: 64,
  });
});

Deno.test("a scheme's own settings are checked, and belong to its whole interface", async () => {
  await assert.rejects(open("demo:"), /token: is missing/);
  await assert.rejects(open("demo:?token=t&gian=1"), /gian: unknown setting; did you mean "gain"/);
  await assert.rejects(open("demo:?token=t&baud=1200"), /baud: it has no meaning for a demo port/);
  await assert.rejects(open("loop:?gain=1"), /gain: unknown setting/);
  await assert.rejects(open("demo:?token=t", "demo:?token=u&channel=1"), /the same token/);
});

Deno.test("a scheme that declares no settings takes those of the built-in kinds", async () => {
  await using station = await Station.open({
    ports: { a: "plain:?baud=1200&user=me", b: "loop:" },
  });
  const [a, b] = [...station.ports.values()].map(({ settings }) => settings);
  assert.deepEqual([a.baud, a.user], [1200, "me"]);
  assert.deepEqual([b.baud, b.links, b.flow, b.partners, b.clients], [
    9600,
    "own",
    "none",
    [],
    128,
  ]);
});

Deno.test("a station file gives a scheme's settings in the URL or beside it", async () => {
  using folder = tempFolder();
  const read = (port: string) =>
    readStationFile(folder.file("station.yaml", `ports:\n  a:\n    ${port}\n`));
  for (const port of ['url: "demo:?token=7"', 'url: "demo:"\n    token: 7']) {
    const { ports } = await read(`${port}\n    user: [a, b]`);
    await (await Station.open({ ports })).close();
    assert.deepEqual(made.at(-1), { gain: 6, token: "7", user: ["a", "b"], paclen: undefined });
  }
  await assert.rejects(read('url: "demo:"\n    token: {}'), /:4.*ports.a.token: must be text/);
  await assert.rejects(read('url: "demo:?token=t"\n    gian: 1'), /:4.*did you mean "gain"/);
  await assert.rejects(read('url: "demo:"'), /token: is missing/);
});

Deno.test("a setting that could not work is refused when it is declared", () => {
  const declare = (settings: object) => () => registerScheme("bad", { settings, create: silent });
  for (const key of ["call", "framing", "url", "constructor"]) {
    assert.throws(declare({ [key]: String }), /a scheme cannot declare it/);
  }
  assert.throws(declare({ "a=b": String }), /is not a setting's name/);
  assert.throws(declare({ gain: 5 }), /must be a function/);
});
