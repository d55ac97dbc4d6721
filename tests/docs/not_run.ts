/** The only commands in the manual that its test does not run, each with the reason. */
export const NOT_RUN: readonly (readonly [RegExp, string])[] = [
  [/^(deno (task )?install|npm install)\b/, "It installs, which tests/install/ does in full."],
  [/^npx -y deno@2 task pack\b/, "It builds the tarball, which tests/install/ does."],
  [/^((npx -y deno@2|deno) task test|\.ci\/run)\b/, "It would run the tests again."],
  [/^deno task (bench|fuzz(?!.* --for 0))\b/, "It keeps the machine busy for minutes."],
  [/^sudo /, "It changes the machine's users, services or folders."],
];

export function isRun(command: string) {
  return !NOT_RUN.some(([pattern]) => pattern.test(command));
}
