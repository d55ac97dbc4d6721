import assert from "node:assert/strict";
import { type Connection, createFrame, Station } from "@ax25/ax";
import { MailStore } from "../../../lib/features/mail/store.ts";
import { seededRandom } from "../../../lib/base/random.ts";
import { startAx } from "../../support/command.ts";
import { tempFolder } from "../../support/temp.ts";
import { kissHub } from "../../support/visit.ts";

const ROUNDS = 20;
/** Enough are always on their way for the mailbox to be at work when it is killed. */
const IN_FLIGHT = 10;

const bodyOf = (subject: string) => `${subject} ${"x".repeat(200)}\n`;

/** Sends mail until the link is lost, and notes the subject of each number that comes back. */
async function deliver(link: Connection, saved: Map<number, string>, onSaved: () => void) {
  const unanswered: string[] = [];
  const send = () => {
    const subject = crypto.randomUUID();
    unanswered.push(subject);
    link.writeLine(`S N1CALL ${subject}\n${bodyOf(subject)}/EX`).catch(() => {});
  };
  for (let i = 0; i < IN_FLIGHT; i++) send();
  for await (const line of link.lines()) {
    assert.doesNotMatch(line, /Not saved|quota|full/);
    const id = Number(/^Message (\d+) saved\.$/.exec(line)?.[1]);
    if (!id) continue;
    assert(!saved.has(id), `number ${id} was given twice`);
    saved.set(id, unanswered.shift()!);
    onSaved();
    send();
  }
}

Deno.test(`${ROUNDS} rounds of kill -9 during delivery lose no acknowledged message`, async () => {
  using folder = tempFolder();
  await using hub = await kissHub();
  const config = folder.file(
    "station.yaml",
    `{ call: N0BBS, data: ., ports: { hub: "${hub.url}" },
       apps: [{ use: mailbox, quota: 1000000, messages: 1000000 }] }`,
  );
  await using user = await Station.open({ call: "N0CALL", ports: { hub: hub.url } });
  await using bystander = await Station.open({ call: "N9CALL", ports: { hub: hub.url } });
  const [saved, random] = [new Map<number, string>(), seededRandom(1)];
  for (let round = 0; round < ROUNDS; round++) {
    await using serve = startAx(["serve", "--config", config]);
    await serve.shows(/mailbox answers/);
    const link = await user.connect("N0BBS");
    const { promise: underWay, resolve } = Promise.withResolvers<void>();
    const delivering = deliver(link, saved, resolve);
    await Promise.race([underWay, delivering]);
    await new Promise((resolve) => setTimeout(resolve, 50 * random()));
    serve.kill("SIGKILL");
    assert.equal(await serve.exited, 128 + 9);
    // This is what a restarted mailbox would answer, without the wait for T1.
    const refusal = createFrame({ type: "DM", cr: "response", src: "N0BBS", dest: link.local });
    await bystander.ports.get("hub")?.send(refusal);
    await assert.rejects(delivering, { reason: "lost" });
  }
  const store = new MailStore(folder.file("mailbox.db"));
  const found = [...saved.keys()].map((id) => store.find("N1CALL", id)?.body);
  store.close();
  assert(saved.size >= ROUNDS);
  assert.deepEqual(found, [...saved.values()].map(bodyOf));
});
