import { arm, placeFinder, quoted, valueArms } from "./table.ts";
import type { Branch } from "./tree.ts";

export function zshCompletions(branches: readonly Branch[]): string {
  const offer = (place: string, entries: readonly string[]): string[] =>
    entries.length > 0 ? [`${arm([place])} described=(${entries.map(quoted).join(" ")}) ;;`] : [];
  const arms = branches.flatMap(({ path, flags, subcommands }) => [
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
  ${placeFinder(branches)}
  case $place in
    ${[...arms, ...valueArms(branches)].join("\n    ")}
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
