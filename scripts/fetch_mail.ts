// Prints your mail from a BBS: deno run -A fetch_mail.ts /dev/ttyUSB0 N0CALL N0BBS-1
import { type Connection, Station } from "@ax25/ax";

const MAX_LINES = 10_000;

/** The lines up to the next prompt. */
async function answer(bbs: Connection): Promise<string[]> {
  const lines: string[] = [];
  // Where the BBS says how long a text is, nothing in that text can pass for a prompt.
  let textEnd = 0;
  for await (const line of bbs.lines()) {
    if (lines.length >= textEnd) {
      if (/^de \S+>$/.test(line.trim())) return lines;
      if (/^Lines: \d+$/.test(line)) textEnd = lines.length + 2 + Number(line.slice(7));
    }
    if (lines.push(line.replace(/\p{Cc}/gu, " ")) > MAX_LINES) break;
  }
  throw new Error(`${bbs.remote} gave no prompt`);
}

async function ask(bbs: Connection, command: string): Promise<string[]> {
  await bbs.writeLine(command);
  return await answer(bbs);
}

const [port, call, dest] = Deno.args;
if (!dest) throw new Error("usage: fetch_mail.ts PORT CALL BBS");
await using station = await Station.open({ call, ports: { radio: port } });
await using bbs = await station.connect(dest);
await answer(bbs);
const numbers = (await ask(bbs, "LM")).flatMap((line) => /^ *(\d+) /.exec(line)?.[1] ?? []);
for (const number of numbers) console.log(`${(await ask(bbs, `R ${number}`)).join("\n")}\n`);
