import { truncateToWidth, visibleWidth, wrapTextWithAnsi } from "@earendil-works/pi-tui";

/** Cuts or pads painted text to exactly this many columns. */
export function fit(text: string, width: number): string {
  const cut = visibleWidth(text) > width ? truncateToWidth(text, width, "…") : text;
  return cut + " ".repeat(Math.max(0, width - visibleWidth(cut)));
}

/** One text at the left and one at the right, which gives way if both do not fit. */
export function spread(left: string, right: string, width: number): string {
  const room = width - visibleWidth(right);
  return room >= visibleWidth(left) ? fit(left, room) + right : fit(left, width);
}

/** The rows of a text, of which all but the first are indented. */
export function wrap(text: string, width: number, indent: number = 0): string[] {
  if (!text.includes("\n") && visibleWidth(text) <= width) return [text];
  if (indent * 2 > width) indent = 0;
  return wrapTextWithAnsi(text, Math.max(2, width - indent))
    .map((row, i) => i === 0 ? row : " ".repeat(indent) + row);
}

/** As `5s`, `12m`, `3h` or `2d`. */
export function formatAge(milliseconds: number): string {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  const units = [[86_400, "d"], [3600, "h"], [60, "m"]] as const;
  const [length, unit] = units.find(([length]) => seconds >= length) ?? [1, "s"];
  return `${Math.floor(seconds / length)}${unit}`;
}
