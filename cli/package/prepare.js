// npm runs this under Node, in a clone of its own, when it installs ax from a git URL.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join, sep } from "node:path";
import process from "node:process";

const root = fs.realpathSync(".");
const { name, optionalDependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));
const { npm_config_global_prefix: prefix = "", npm_execpath: npm } = process.env;
const inPassingClone = root.includes(`${sep}_cacache${sep}tmp${sep}`);

function node(...args) {
  // npm takes standard output for its own, as in `npm pack --json`.
  execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
}

/**
 * Under -g, npm's own `npm install` in the clone is global too. It replaces the package's folder,
 * dependencies and all, by a link to the clone, which is then deleted. This puts a folder back, and
 * gives the place in it where npm will leave dependencies alone.
 */
function undoGlobalLink() {
  const installed = join(prefix, "lib", "node_modules", name);
  if (!inPassingClone || !fs.existsSync(installed) || fs.realpathSync(installed) !== root) return;
  fs.unlinkSync(installed);
  fs.mkdirSync(join(installed, "dist"), { recursive: true });
  return join(installed, "dist");
}

// npm prepares its clone twice.
if (!(inPassingClone && fs.existsSync("dist/ax"))) {
  const folder = undoGlobalLink() ?? root;
  const deno = join(folder, "node_modules", "deno", "bin.cjs");
  if (!fs.existsSync(deno)) {
    const packages = Object.entries(optionalDependencies).map((entry) => entry.join("@"));
    const locally = ["--global=false", "--location=project", "--prefix", folder];
    node(npm, "install", ...locally, "--no-save", "--ignore-scripts", ...packages);
  }
  node(deno, "run", "-A", "cli/package/dist.ts");
}
