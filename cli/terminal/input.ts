import { fstatSync } from "node:fs";
import { AxError, fileError } from "../../lib/base/errors.ts";
import { ignoreClosedTerminal } from "../common/interrupt.ts";
import { type EditorEvents, LineEditor } from "./line_editor.ts";
import type { Screen } from "./screen.ts";

const CHUNK = 4096;

/** Standard input, read only as fast as it is taken. */
export async function* standardInput(): AsyncGenerator<Uint8Array, void> {
  while (true) {
    const buffer = new Uint8Array(CHUNK);
    const length = await Deno.stdin.read(buffer).catch((error: unknown) => {
      throw fileError("read", "standard input", error);
    });
    if (length === null) return;
    yield buffer.subarray(0, length);
  }
}

/** Standard input as text. Anything else is refused, because converting it would corrupt it. */
export async function* standardInputText(): AsyncGenerator<string, void> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  const decode = (bytes?: Uint8Array): string => {
    try {
      return decoder.decode(bytes, { stream: !!bytes });
    } catch (cause) {
      throw new AxError("the input is not UTF-8 text: --raw sends it as it is", { cause });
    }
  };
  for await (const bytes of standardInput()) yield decode(bytes);
  decode();
}

/** The length of standard input, if it is a file. */
export function inputSize(): number | undefined {
  const input = fstatSync(0);
  return input.isFile() ? input.size : undefined;
}

/** Reads what a person types, with editing if there is a screen, until the signal is aborted. */
export async function readKeyboard(
  screen: Screen | undefined,
  events: EditorEvents,
  signal: AbortSignal,
): Promise<void> {
  const editor = screen && new LineEditor(screen, events, signal);
  if (editor) {
    Deno.stdin.setRaw(true);
    signal.addEventListener("abort", () => ignoreClosedTerminal(() => Deno.stdin.setRaw(false)));
  }
  const decoder = new TextDecoder();
  for await (const bytes of standardInput()) {
    if (signal.aborted) return;
    if (editor) editor.push(bytes);
    // Outside raw mode, a terminal delivers one line at a time.
    else events.line(decoder.decode(bytes).replace(/\n$/, ""));
  }
  events.end();
}
