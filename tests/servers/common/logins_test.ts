import assert from "node:assert/strict";
import type { Clock } from "../../../lib/base/clock.ts";
import { Logins } from "../../../lib/servers/common/logins.ts";
import { parseHash } from "../../../lib/servers/common/password_hash.ts";
import { hashPassword, matchesHash } from "../../../lib/servers/common/passwords.ts";

const ENTRIES = { N0CALL: { password: await hashPassword("s\u00e9same"), sysop: true } };

/** Hashing takes real time, so this clock skips each wait as it is asked for. */
function setUp() {
  const waits: number[] = [];
  const time = { now: 0, onWait: () => {} };
  const clock: Clock = {
    now: () => time.now,
    wallTime: () => time.now,
    after(delay, action) {
      waits.push(delay);
      queueMicrotask(time.onWait);
      const timer = setTimeout(() => (time.now += delay, action()));
      return { cancel: () => clearTimeout(timer) };
    },
  };
  return { logins: new Logins(clock, ENTRIES), waits, time };
}

function from(host: string, signal = new AbortController().signal) {
  return { origin: { name: `${host}:1`, host, isLocal: false }, signal };
}

Deno.test("a hash is salted, and matches only its password", async () => {
  const [one, other] = [await hashPassword("secret"), await hashPassword("secret")];
  assert.notEqual(one, other);
  assert.deepEqual([await matchesHash("secret", one), await matchesHash("Secret", one)], [
    true,
    false,
  ]);
  for (const bad of ["", "x".repeat(255)]) {
    await assert.rejects(hashPassword(bad), /1 to 254 bytes/);
  }
  assert.throws(() => parseHash(one.replace(".14.", ".30.")), /must be a password's hash/);
});

Deno.test("a right login comes at once, in any case of its name and any form of its accents", async () => {
  const { logins, waits } = setUp();
  const login = await logins.check("n0call", "se\u0301same", from("192.0.2.1"));
  assert.deepEqual([login, waits], [{ name: "N0CALL", sysop: true }, []]);
});

Deno.test("each failure waits twice as long, for that address alone, until it is forgiven", async () => {
  const { logins, waits, time } = setUp();
  const names = ["N0CALL", "N0NONE", "constructor", "", "N0CALL", "N0CALL"];
  const results = await Promise.all(names.map((name) => logins.check(name, "", from("192.0.2.1"))));
  assert.deepEqual(results.filter(Boolean), []);
  assert.deepEqual(waits.splice(0), [1000, 2000, 4000, 8000, 16_000, 30_000]);
  await logins.check("N0CALL", "wrong", from("192.0.2.2"));
  time.now += 16 * 60_000;
  await logins.check("N0CALL", "wrong", from("192.0.2.1"));
  assert.deepEqual(waits, [1000, 1000]);
});

Deno.test("hanging up does not escape the wait", async () => {
  const { logins, waits, time } = setUp();
  const hangUp = new AbortController();
  time.onWait = () => hangUp.abort();
  await assert.rejects(logins.check("N0CALL", "wrong", from("192.0.2.1", hangUp.signal)));
  assert(await logins.check("N0CALL", "s\u00e9same", from("192.0.2.1")));
  assert.deepEqual(waits, [1000, 1000]);
});

Deno.test("only so many logins are under way, from one address and in all", async () => {
  const { logins } = setUp();
  const hangUp = new AbortController();
  const attempt = (host: number) =>
    logins.check("N0CALL", "", from(`192.0.2.${host}`, hangUp.signal));
  const attempts = Array.from({ length: 8 }, () => attempt(0));
  const refused = [attempt(0)];
  attempts.push(...Array.from({ length: 56 }, (_, index) => attempt(index + 1)));
  refused.push(attempt(99));
  hangUp.abort(new Error("gone"));
  await Promise.all([
    ...refused.map((each) => assert.rejects(each, /too many logins/)),
    ...attempts.map((each) => assert.rejects(each, /gone/)),
  ]);
  assert(await logins.check("N0CALL", "s\u00e9same", from("192.0.2.0")));
});
