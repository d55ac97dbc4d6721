// A number-guessing game: ax serve /dev/ttyUSB0 --call N0CALL --app ./guess.ts
import type { Connection } from "@ax25/ax";

export default async function guess(caller: Connection): Promise<void> {
  const secret = 1 + Math.floor(Math.random() * 100);
  let tries = 0;
  await caller.writeLine(`Hello ${caller.remote}. Guess my number, from 1 to 100.`);
  for await (const line of caller.lines()) {
    const number = parseInt(line, 10);
    tries++;
    if (number === secret) return await caller.writeLine(`Right, on try ${tries}. 73!`);
    await caller.writeLine(
      isNaN(number) ? "A number, please." : number < secret ? "Higher." : "Lower.",
    );
  }
}
