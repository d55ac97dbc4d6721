#!/bin/sh
# The `ax` of the npm package. Deno takes the place of this shell, so that signals, the terminal and
# the exit status are its own, and Node need not be on the PATH.
self=$(readlink -f -- "$0") || exit
dist=${self%/*}

find_deno() {
  folder=$self
  while [ -n "$folder" ]; do
    folder=${folder%/*}
    # The second is there even when npm has run no install scripts.
    for deno in "$folder"/node_modules/deno/deno "$folder"/node_modules/@deno/*/deno; do
      [ -x "$deno" ] && return
    done
  done
  deno=$(command -v deno)
}

if ! find_deno; then
  echo "ax: npm has installed no Deno for this machine; put Deno 2 on the PATH" >&2
  exit 1
fi
export DENO_NO_UPDATE_CHECK=1
exec "$deno" run @FLAGS@ --config "$dist/deno.json" "$dist/cli/main.js" "$@"
