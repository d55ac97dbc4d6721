// The page's files are imported as text, so that they are bundled with the code.
import { DIAGRAM_CSS, REPORT_CSS } from "../../analysis/diagnosis/styles.ts";
import { type Reply, reply } from "./http.ts";
import api from "./page/api.js" with { type: "text" };
import baseCss from "./page/base.css" with { type: "text" };
import detail from "./page/detail.js" with { type: "text" };
import dom from "./page/dom.js" with { type: "text" };
import framesCss from "./page/frames.css" with { type: "text" };
import frames from "./page/frames.js" with { type: "text" };
import icon from "./page/icon.svg" with { type: "text" };
import index from "./page/index.html" with { type: "text" };
import main from "./page/main.js" with { type: "text" };
import smallScreensCss from "./page/small_screens.css" with { type: "text" };
import viewsCss from "./page/views.css" with { type: "text" };

const STYLES = [DIAGRAM_CSS, REPORT_CSS, baseCss, viewsCss, framesCss, smallScreensCss];

export const PAGE_FILES: ReadonlyMap<string, Reply> = new Map([
  ["/", reply("text/html", index)],
  ["/page/icon.svg", reply("image/svg+xml", icon)],
  ["/page/style.css", reply("text/css", STYLES.join(""))],
  ...Object.entries({ api, detail, dom, frames, main })
    .map(([name, text]) => [`/page/${name}.js`, reply("text/javascript", text)] as const),
]);
