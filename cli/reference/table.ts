import type { CommandNode, Values } from "./tree.ts";

/** What is offered at one place in a command line. */
export interface Row extends Values {
  /** Patterns for a place, which is the subcommand and then a flag or the number of an operand. */
  readonly places: readonly string[];
}

/** The tree as a table, so that each shell needs only to find the place and look it up. */
export function rowsOf(nodes: readonly CommandNode[]): Row[] {
  return nodes.flatMap(({ path, flags, operands, variadic }) => [
    ...flags.flatMap(({ names, values }) =>
      values ? [{ ...values, places: names.map((name) => `${path} ${name}`) }] : []
    ),
    ...operands.map((values, index) => ({
      ...values,
      places: [`${path} #${variadic && index === operands.length - 1 ? "*" : index}`],
    })),
  ]);
}

export function subcommandPaths(nodes: readonly CommandNode[]): string[] {
  return nodes.slice(1).map(({ path }) => path);
}

/** The places at which the next word is a flag's value. */
export function valuePlaces(nodes: readonly CommandNode[]): string[] {
  return rowsOf(nodes).flatMap(({ places }) => places.filter((place) => !place.includes("#")));
}

/** Quotes for bash and zsh. */
export function quoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** The head of a `case` arm in bash and zsh. */
export function caseArm(places: readonly string[]): string {
  return `${places.map((place) => quoted(place).replace(/\*'$/, "'*")).join(" | ")})`;
}

/** The `case` arms that set `choices`, `paths` and `ports` in bash and zsh. */
export function valueArms(nodes: readonly CommandNode[]): string[] {
  return rowsOf(nodes).flatMap(({ places, words, paths, ports }) => {
    const settings = [
      ...words ? [`choices=(${words.map(quoted).join(" ")})`] : [],
      ...paths ? [`paths=${paths}`] : [],
      ...ports ? ["ports=1"] : [],
    ];
    return settings.length > 0 ? [`${caseArm(places)} ${settings.join("; ")} ;;`] : [];
  });
}

/** The loop of bash and zsh that reads the words in `before`, and sets `place` and `config`. */
export function placeFinder(nodes: readonly CommandNode[]): string {
  return `local word command=ax flag= operand=0 place
  local -a config=()
  for word in "\${before[@]}"; do
    if [[ -n $flag ]]; then
      [[ $flag == --config ]] && config=(--config "\${word/#\\~/$HOME}")
      flag=
    else
      case "$command $word" in
        ${caseArm(subcommandPaths(nodes))} command="$command $word" ;;
        ${caseArm(valuePlaces(nodes))} flag=$word ;;
        *) [[ $word == -?* ]] || operand=$((operand + 1)) ;;
      esac
    fi
  done
  if [[ -z $flag && $current == --*=* ]]; then
    flag=\${current%%=*} current=\${current#*=}
  fi
  place="$command \${flag:-#$operand}"
  [[ -z $flag && $current == -* ]] && place="$command -"`;
}
