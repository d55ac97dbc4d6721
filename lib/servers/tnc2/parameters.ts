import { hexByte } from "../../base/bytes.ts";
import { UsageError } from "../../base/errors.ts";

// Capitals mark the shortest abbreviation. The default's form gives the type: ON/OFF, $hex, number.
const EFFECTIVE = {
  AUtolf: "ON",
  CANline: "$18",
  CMDtime: "1",
  CMSg: "OFF",
  COMmand: "$03",
  CONMode: "CONVERS",
  CONOk: "ON",
  CPactime: "OFF",
  CR: "ON",
  CText: "",
  Echo: "ON",
  LFadd: "OFF",
  MAll: "ON",
  MCOM: "OFF",
  MCon: "OFF",
  Monitor: "ON",
  NOmode: "OFF",
  Paclen: "128",
  PACTime: "AFTER 10",
  PASs: "$16",
  SEndpac: "$0D",
  STReamsw: "$7C",
  USers: "1",
} as const;

/** Programs set these, so they are stored and shown, but they have no effect. */
const IGNORED = `8bitconv=ON AWlen=8 Ax25l2v2=ON AXDelay=0 AXHang=0 BBSmsgs=OFF Beacon=EVERY_0
  BKondel=ON BText= BUdlist=OFF CBell=OFF CD=INTERNAL CHeck=30 CONStamp=OFF DAytime= DAYUsa=ON
  DELete=OFF DIGipeat=OFF DWait=0 EScape=OFF FILter=OFF Flow=ON FRack=3 FUlldup=OFF HBaud=1200
  HEaderln=OFF HID=OFF INtface=TERMINAL LCok=ON LCStream=ON LFIgnore=OFF MAXframe=4 MAXUsers=10
  MFilter=$00 MResp=OFF MRPt=ON MStamp=OFF MXmit=OFF MYAlias= NEwmode=ON NUcr=OFF NULf=OFF NULLs=0
  PARity=0 PASSAll=OFF PErsist=63 PPersist=ON RESptime=5 REtry=10 SCreenln=0 SLottime=10 STArt=$11
  STOp=$13 STREAMCa=OFF STREAMDbl=OFF STREAMEv=OFF TRACe=OFF TRFlow=OFF TXdelay=30 TXFlow=OFF
  Xflow=ON XMitok=ON XOff=$13 XON=$11`;

const DEFAULTS: Readonly<Record<string, string>> = {
  ...EFFECTIVE,
  ...Object.fromEntries(IGNORED.split(/\s+/).map((each) => each.replace("_", " ").split("="))),
};

type Parameter = keyof typeof EFFECTIVE;

/** Expands an abbreviation: an exact match, or else the first name that it is long enough for. */
export function expand<T extends string>(word: string, names: readonly T[]): T | undefined {
  const typed = word.toUpperCase();
  const starting = names.filter((name) => name.toUpperCase().startsWith(typed));
  return starting.find(({ length }) => length === typed.length) ??
    starting.find((name) => typed.length >= name.search(/[a-z]|$/));
}

/** A TNC's settings, as it shows them. */
export class Parameters {
  static readonly names: readonly string[] = Object.keys(DEFAULTS);
  readonly #changed = new Map<string, string>();

  text(name: string): string {
    return this.#changed.get(name) ?? DEFAULTS[name];
  }

  isOn(name: Parameter): boolean {
    return this.text(name) === "ON";
  }

  /** A number, a character's code, or the count of `AFTER` or `EVERY`. */
  number(name: Parameter): number {
    return Number(this.text(name).replace(/^\w+ /, "").replace("$", "0x"));
  }

  /** Throws a `UsageError` with the TNC's word for a bad value. */
  set(name: string, value: string): void {
    this.#changed.set(name, parseValue(name, value));
  }

  reset(): void {
    this.#changed.clear();
  }
}

function parseValue(name: string, value: string): string {
  const initial = DEFAULTS[name];
  if (name === "CONMode") return parseWord(value, ["Convers", "Trans"]);
  if (initial === "ON" || initial === "OFF") {
    return ["ON", "YES"].includes(parseWord(value, ["ON", "OFf", "Yes", "No"])) ? "ON" : "OFF";
  }
  if (!(name in EFFECTIVE) || initial === "") return value === "%" ? "" : value;
  if (initial.startsWith("$")) return `$${hexByte(parseByte(value)).toUpperCase()}`;
  if (name !== "PACTime") return `${parseByte(value)}`;
  const [count, when = "AFTER"] = value.split(/\s+/).reverse();
  return `${parseWord(when, ["After", "Every"])} ${parseByte(count)}`;
}

function parseWord(typed: string, choices: string[]): string {
  const found = expand(typed, choices);
  if (found === undefined) throw new UsageError("?bad");
  return found.toUpperCase();
}

function parseByte(typed: string): number {
  if (!/^(\d+|\$[\da-f]+)$/i.test(typed)) throw new UsageError("?bad");
  const number = Number(typed.replace("$", "0x"));
  if (number > 255) throw new UsageError("?range");
  return number;
}
