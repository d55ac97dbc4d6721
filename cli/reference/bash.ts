import { caseArm, placeFinder, valueArms } from "./table.ts";
import type { CommandNode } from "./tree.ts";

export function bashCompletions(nodes: readonly CommandNode[]): string {
  const offer = (place: string, words: readonly string[]): string[] =>
    words.length > 0 ? [`${caseArm([place])} choices=(${words.join(" ")}) ;;`] : [];
  const arms = nodes.flatMap(({ path, flags, subcommands }) => [
    ...offer(`${path} -`, flags.flatMap(({ names }) => names)),
    ...offer(`${path} #0`, subcommands.map(({ name }) => name)),
  ]);
  return `# Completion of ax for bash, from: ax completions bash
_ax() {
  # Bash also breaks words at : and =, so they are put together again.
  local -a before=() choices=()
  local line=\${COMP_LINE:0:COMP_POINT} current= piece paths= ports=
  for piece in "\${COMP_WORDS[@]:0:COMP_CWORD+1}"; do
    if [[ $line == [[:space:]]* && -n $current ]]; then before+=("$current"); current=; fi
    line=\${line#"\${line%%[![:space:]]*}"}
    current+=\${line:0:\${#piece}}
    line=\${line:\${#piece}}
  done
  before=("\${before[@]:1}")
  ${placeFinder(nodes)}
  case $place in
    ${[...arms, ...valueArms(nodes)].join("\n    ")}
  esac

  local IFS=$'\\n'
  if [[ -n $ports && $current == [/.~]* ]]; then paths=files
  elif [[ -n $ports ]]; then
    while read -r word; do choices+=("$word"); done \\
      < <("$1" completions --ports "\${config[@]}" 2>/dev/null)
  fi
  # What is offered replaces only the part after the last break, which is $2.
  local settled=\${current%"$2"}
  COMPREPLY=()
  for word in "\${choices[@]}"; do
    [[ $word == "$current"* ]] && COMPREPLY+=("\${word#"$settled"}")
  done
  [[ \${COMPREPLY[0]} == *[:/] ]] && compopt -o nospace 2>/dev/null
  if [[ -n $paths ]]; then
    compopt -o filenames 2>/dev/null
    local action=file
    [[ $paths == folders ]] && action=directory
    while read -r word; do COMPREPLY+=("$word"); done < <(compgen -A $action -- "$2")
  fi
  return 0
}
complete -F _ax ax
`;
}
