import { subcommandPaths, valuePlaces } from "./table.ts";
import type { CommandNode, Flag, Values } from "./tree.ts";

export function fishCompletions(nodes: readonly CommandNode[]): string {
  return `# Completion of ax for fish, from: ax completions fish

# Prints the subcommand, and then the flag or the number of the operand that is being typed.
function __ax_place
    set -l command ax
    set -l operand 0
    set -l flag
    for word in (commandline -opc)[2..]
        if test -n "$flag"
            set flag
        else if contains -- "$command $word" ${subcommandPaths(nodes).map(quoted).join(" ")}
            set command "$command $word"
        else if contains -- "$command $word" ${valuePlaces(nodes).map(quoted).join(" ")}
            set flag $word
        else if not string match -qr -- '^-.' $word
            set operand (math $operand + 1)
        end
    end
    test -n "$flag"; and echo "$command $flag"; or echo "$command #$operand"
end

function __ax_at
    string match -qr -- "^$argv[1]\\$" (__ax_place)
end

function __ax_ports
    set -l words (commandline -opc)
    set -l config
    if set -l at (contains -i -- --config $words)
        set config --config (string replace -r '^~' $HOME -- $words[(math $at + 1)])
    end
    if string match -qr '^[/.~]' -- (commandline -ct)
        __fish_complete_path (commandline -ct)
    else
        $words[1] completions --ports $config 2>/dev/null
    end
end

complete -c ax -f
${nodes.flatMap(linesOf).join("\n")}
`;
}

function linesOf({ path, flags, subcommands, operands, variadic }: CommandNode): string[] {
  const at = (place: string): string => `complete -c ax -n "__ax_at '${path} ${place}'"`;
  return [
    ...subcommands.map(({ name, description }) =>
      `${at("#0")} -a ${name} -d ${quoted(description)}`
    ),
    ...flags.map((flag) => `${at("[-#].*")} ${flagWords(flag)}`),
    ...operands.flatMap((values, index) => {
      const place = variadic && index === operands.length - 1 ? "#.*" : `#${index}`;
      return offers(values).length > 0 ? [`${at(place)} ${offers(values).join(" ")}`] : [];
    }),
  ];
}

function flagWords({ names, description, values }: Flag): string {
  return [
    ...names.map((name) => name.startsWith("--") ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`),
    ...values ? [values.paths === "files" ? "-r" : "-x", ...offers(values)] : [],
    `-d ${quoted(description)}`,
  ].join(" ");
}

function offers({ words, paths, ports }: Values): string[] {
  return [
    ...words ? [`-a ${quoted(words.join(" "))}`] : [],
    ...paths === "files" ? ["-F"] : [],
    ...paths === "folders" ? ["-a '(__fish_complete_directories)'"] : [],
    ...ports ? ["-a '(__ax_ports)'"] : [],
  ];
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
