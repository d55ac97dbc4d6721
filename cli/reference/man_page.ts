import manifest from "../../deno.json" with { type: "json" };
import { type Command, notesOf, usageOf } from "../command_line/command.ts";
import { commandsOf, shownFlags } from "./tree.ts";

type Entry = readonly [term: string, meaning: string];

const CLOSING_SECTIONS: Readonly<Record<string, readonly Entry[]>> = {
  ENVIRONMENT: [
    ["AX_CALL", "your callsign, unless --call gives one"],
    ["AX_CONFIG", "the station file, unless --config gives one"],
    ["AX_COLOURS", "the console's colours, unless --colours gives them"],
    ["AX_HTTP_TOKEN", "the token that the dashboard asks for"],
    ["XDG_CONFIG_HOME, XDG_DATA_HOME", "take the places of ~/.config and ~/.local/share"],
    ["NO_COLOR", "turns colours off"],
  ],
  FILES: [
    ["~/.config/ax/station.yaml", "the station file, which is optional"],
    ["~/.local/share/ax", "mail and the heard list"],
  ],
  "EXIT STATUS": [["0", "success"], ["1", "a failure"], ["2", "wrong usage"]],
};

/** The page ax(1), in roff, which holds the help of every subcommand. */
export function manPage(program: Command): string {
  return [
    `.TH AX 1 "" "ax ${manifest.version}" "User Commands"`,
    // Flags and URLs must not be hyphenated.
    ".nh\n.ad l",
    `.SH NAME\nax \\- ${roff(program.description)}`,
    `.SH SYNOPSIS\n.B ax\n${roff(usageOf(program))}`,
    ".SH OPTIONS",
    ...entriesOf("ax", program).map(definition),
    ".SH COMMANDS",
    ...commandsOf(program).slice(1).flatMap(section),
    ...Object.entries(CLOSING_SECTIONS).flatMap(([name, entries]) => [
      `.SH ${name}`,
      ...entries.map(definition),
    ]),
  ].join("\n") + "\n";
}

function section([path, command]: [string, Command]): string[] {
  const description = command.description.replace(/^./, (first) => first.toUpperCase());
  const notes = notesOf(command);
  return [
    `.SS "${roff(`${path} ${usageOf(command)}`)}"`,
    roff(`${description}.`),
    ...entriesOf(path, command).filter(([term]) => term !== "-h, --help").map(definition),
    ...notes ? [".PP", ".nf", roff(notes), ".fi"] : [],
  ];
}

function entriesOf(path: string, command: Command): Entry[] {
  return [
    ...Object.entries(command.operands ?? {}),
    ...shownFlags(path, command).map(({ term, help }): Entry => [term, help]),
  ];
}

function definition([term, meaning]: Entry): string {
  return `.TP\n\\fB${roff(term)}\\fR\n${roff(meaning)}`;
}

/** Roff would take these for requests, or print them so that they cannot be pasted into a shell. */
const ESCAPES: Readonly<Record<string, string>> = {
  ...{ "\\": "\\e", "-": "\\-", "'": "\\(aq", '"': "\\(dq" },
  ...{ "`": "\\(ga", "~": "\\(ti", "^": "\\(ha" },
};

function roff(text: string): string {
  return text.replace(/[-\\'"`~^]|[^\n -~]/gu, (mark) => ESCAPES[mark] ?? byCode(mark))
    .replace(/^\./gm, "\\&.");
}

function byCode(character: string): string {
  return `\\[u${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}]`;
}
