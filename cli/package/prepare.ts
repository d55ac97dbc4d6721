// npm runs this in its own clone when it installs ax from a git URL.
import { build } from "./build.ts";
import { ROOT } from "./tools.ts";

await build(`${ROOT}dist`);
