import { Option } from "@commander-js/extra-typings";
import { oneOf } from "../output_options.ts";
import { CHARSET_NAMES, type CharsetName } from "./charsets.ts";

export const parseCharset: (text: string) => CharsetName = oneOf("a charset", CHARSET_NAMES);

export function charsetOption(): Option<"--charset <name>", undefined, undefined, CharsetName> {
  const help = `of the text on the air: ${CHARSET_NAMES.join(", ")} (default: utf-8)`;
  return new Option("--charset <name>", help).argParser(parseCharset);
}
