/** A folder that is removed when it is disposed of. */
export function tempFolder() {
  const path = Deno.makeTempDirSync({ prefix: "ax-test-" });
  return {
    path,
    /** The path of a file in the folder, which is written if `content` is given. */
    file(name: string, content?: string | Uint8Array) {
      const file = `${path}/${name}`;
      if (typeof content === "string") Deno.writeTextFileSync(file, content);
      else if (content) Deno.writeFileSync(file, content);
      return file;
    },
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}
