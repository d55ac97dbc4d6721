/** The commands that install or remove ax, or need it installed. tests/install/ runs each, and fails if it misses one. */
export const INSTALLING =
  /^(sudo )?(deno (task install|uninstall|run -A log)|npm |npx (ax|deno|-y deno@2 task pack))/;

/** The only commands in the manual that no test runs, each with the reason. */
export const NOT_RUN: readonly (readonly [RegExp, string])[] = [
  [/^((npx -y deno@2|deno) task test|\.ci\/run)\b/, "It would run the tests again."],
  [/^deno task (bench|fuzz$)/, "It keeps the machine busy for minutes."],
  [/^deno task promises$/, "It would rewrite the list that tests/promises/ compares against."],
  [
    /^(sudo (useradd|install|cp|systemctl)|journalctl) /,
    "It needs a machine of its own, with systemd in charge of it.",
  ],
];

export function isRun(command: string) {
  return !INSTALLING.test(command) && !NOT_RUN.some(([pattern]) => pattern.test(command));
}
