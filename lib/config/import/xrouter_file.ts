import { UsageError } from "../../base/errors.ts";
import { Block, cleanLine, Directive } from "./directive.ts";

const BLOCKS = ["INTERFACE", "PORT", "APPL", "CONSOLE", "RADIO"];
/** Outside a block and without a value, these start lines that run to `***`. */
const TEXTS = ["CTEXT", "INFOTEXT", "INFOMSG", "IDTEXT", "ROUTES"];
/** Their values are free text, in which only a semicolon after a space starts a comment. */
const FREE_TEXT = [...TEXTS, "ID", "CONFIG", "QTH"];

/** An XROUTER.CFG, cut into its blocks. */
export class XRouterFile {
  readonly global: Block;
  readonly blocks: Block[] = [];

  constructor(readonly name: string, text: string) {
    this.global = new Block("GLOBAL", new Directive(name, 0, "", ""));
    const lines = text.split("\n");
    let block = this.global;
    for (let at = 0; at < lines.length; at++) {
      const directive = parseLine(name, at + 1, cleanLine(lines[at]));
      if (!directive) continue;
      const { keyword, value } = directive;
      // A block's end is often forgotten, but an interface may name its RADIO.
      if (BLOCKS.includes(keyword) && !(keyword === "RADIO" && block.kind === "INTERFACE")) {
        block = this.#open(directive);
      } else if (keyword === `END${block.kind}`) {
        block = this.global;
      } else if (block === this.global && TEXTS.includes(keyword) && startsText(lines[at], value)) {
        const end = lines.findIndex((line, i) =>
          i > at && /^\*\*\*(?!\*|\s*\w)/.test(cleanLine(line))
        );
        const body = lines.slice(at + 1, end);
        // A text that ran on into the blocks might put a password on the air.
        if (end >= 0 && !body.some((line) => /^\s*END(INTERFACE|PORT|APPL)\b/i.test(line))) {
          this.#addText(directive, body, lines[at].search(/\S/));
          at = end;
        } else if (!lines[at].includes("=")) {
          throw new UsageError(`${name}:${at + 1}: ${keyword} has no end; add a line of ***`);
        } else block.directives.push(directive);
      } else block.directives.push(directive);
    }
  }

  /** The blocks of a kind that have a number of their own. */
  all(kind: string): Block[] {
    return this.blocks.filter((block) => block.kind === kind && !block.reason);
  }

  numbered(kind: string, number: number | undefined): Block | undefined {
    return this.blocks.find((block) => block.kind === kind && block.number === number);
  }

  /** Without an address of its own, XRouter keeps off the network. */
  get hasIp(): boolean {
    return /[1-9]/.test(this.global.get("IPADDRESS")?.value ?? "");
  }

  #open(head: Directive): Block {
    const block = new Block(head.keyword, head);
    if (!(block.number > 0)) block.reason = "a block needs a number from 1 up";
    else if (this.numbered(block.kind, block.number)) {
      block.reason = "an earlier block has this number";
    }
    this.blocks.push(block);
    return block;
  }

  #addText({ keyword, line }: Directive, body: readonly string[], indent: number): void {
    if (keyword === "ROUTES") {
      const routes = body.map((text, i) =>
        new Directive(
          this.name,
          line + i + 1,
          "",
          cleanLine(text).replace(/\s*(;|#\s).*|^#.*/s, ""),
        )
      );
      const block = new Block(keyword, new Directive(this.name, line, keyword, ""));
      block.head.isImplied = true;
      block.directives.push(...routes.filter(({ value }) => value !== ""));
      this.blocks.push(block);
      return;
    }
    const text = body.map((each) => each.slice(Math.min(indent, each.search(/\S|$/))).trimEnd())
      .filter((each) => !/^(;|#( |$))/.test(each)).join("\n").trimEnd();
    this.global.directives.push(new Directive(this.name, line, keyword, text));
  }
}

function unquoted(text: string): string {
  return text.replace(/^"([^"]*)"$/, "$1");
}

function startsText(line: string, value: string): boolean {
  return value === "" || value === ":" && !line.includes("=");
}

function parseLine(file: string, line: number, text: string): Directive | undefined {
  if (/^([;#]|$)/.test(text)) return undefined;
  const [, word = "", rest = text] = /^([a-z]\w*)(?:\s*=|\b)(.*)$/is.exec(text) ?? [];
  const keyword = word.toUpperCase();
  // An alias may start with #, and an APRS object with a semicolon.
  const comment = FREE_TEXT.includes(keyword) ? /\s;/ : /;|(?<=\S)\s+#|\s#\s|\s<-/;
  const value = rest.split(comment)[0].trim();
  return new Directive(file, line, keyword, keyword === "CONFIG" ? value : unquoted(value));
}
