import { caseArm, placeFinder, quoted, valueArms } from "./table.ts";
import type { CommandNode } from "./tree.ts";

export function zshCompletions(nodes: readonly CommandNode[]): string {
  const offer = (place: string, entries: readonly string[]): string[] =>
    entries.length > 0
      ? [`${caseArm([place])} described=(${entries.map(quoted).join(" ")}) ;;`]
      : [];
  const arms = nodes.flatMap(({ path, flags, subcommands }) => [
    ...offer(
      `${path} -`,
      flags.flatMap(({ names, description }) => names.map((name) => `${name}:${description}`)),
    ),
    ...offer(`${path} #0`, subcommands.map(({ name, description }) => `${name}:${description}`)),
  ]);
  return `#compdef ax
# Completion of ax for zsh, from: ax completions zsh
_ax() {
  local -a before=("\${(@Q)words[2,CURRENT-1]}") choices=() described=()
  local current=$PREFIX paths= ports= result=1
  ${placeFinder(nodes)}
  case $place in
    ${[...arms, ...valueArms(nodes)].join("\n    ")}
  esac

  [[ $current == "$PREFIX" ]] || compset -P 1 '*='
  if [[ -n $ports && $current == [/.~]* ]]; then paths=files
  elif [[ -n $ports ]]; then
    choices=(\${(f)"$($words[1] completions --ports $config 2>/dev/null)"})
  fi
  (( $#described )) && _describe ax described && result=0
  compadd -- \${choices:#*[:/]} && result=0
  compadd -S '' -- \${(M)choices:#*[:/]} && result=0
  [[ $paths == files ]] && _files && result=0
  [[ $paths == folders ]] && _files -/ && result=0
  return result
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _ax "$@"; else compdef _ax ax; fi
`;
}
