// Builds the npm package in place, for prepare.js.
import { build } from "./build.ts";
import { ROOT } from "./tools.ts";

await build(`${ROOT}dist`);
