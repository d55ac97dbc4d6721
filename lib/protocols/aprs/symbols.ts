import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { suggest } from "../../base/spelling.ts";
import { isSymbolTable } from "./coordinates.ts";

/** Each entry is a symbol's code and then its name. */
const PRIMARY = `!police #digipeater $phone %dx-cluster &gateway 'small-aircraft (satellite-station
  )wheelchair *snowmobile +red-cross ,scouts -house .cross /dot :fire ;campsite <motorcycle =train
  >car ?server Aaid-station Bbbs Ccanoe Eeyeball Ftractor Ggrid-square Hhotel Itcp-ip Kschool Lpc
  Oballoon Ppolice-car Rcamper Sshuttle Tsstv Ubus Vatv Wweather-service Xhelicopter Yyacht [person
  \\direction-finder ]post-office ^aircraft _weather \`dish aambulance bbicycle cincident-command
  dfire-station ehorse ffire-engine gglider hhospital iisland jjeep ktruck llaptop nnode
  oemergency-centre pdog rrepeater sboat ttruck-stop ulorry vvan wwater-station yyagi zshelter`;
/** These keep their meaning under an overlay. */
const ALTERNATE = `!emergency #digipeater &gateway -house .unknown 0circle ;park >car Abox Kkenwood
  Llighthouse Orocket Pparking Ssatellite ^aircraft _weather adiamond ktruck ntriangle sboat ulorry
  vvan zshelter`;

function namesOf(entries: string): ReadonlyMap<string, string> {
  return new Map(entries.split(/\s+/).map((entry) => [entry[0], entry.slice(1)]));
}

const primary = namesOf(PRIMARY);
const alternate = namesOf(ALTERNATE);

/** The name of a symbol such as `/>`, if it is a common one. */
export function symbolName(symbol: string): string | undefined {
  return (symbol[0] === "/" ? primary : alternate).get(symbol[1]);
}

/** A symbol from its name, or from its table and code. */
export function parseSymbol(text: string): string {
  for (const [table, names] of [["/", primary], ["\\", alternate]] as const) {
    for (const [code, name] of names) if (name === text.toLowerCase()) return table + code;
  }
  if (/^.[!-{}]$/.test(text) && isSymbolTable(text.charCodeAt(0))) return text;
  const hint = suggest(text, [...new Set([...primary.values(), ...alternate.values()])].sort());
  throw new UsageError(`"${printable(text)}" is not a symbol such as /> or its name; ${hint}`);
}
