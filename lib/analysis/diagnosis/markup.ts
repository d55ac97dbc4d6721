/** HTML or SVG that is safe to put in a page. Get it from {@link html}. */
export class Markup {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }

  toJSON(): string {
    return this.#text;
  }
}

/** What may stand in markup. `false` and `undefined` stand for nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

/**
 * A template tag that escapes all that is put into it, other than markup. That is safe between tags
 * and in quoted attributes.
 *
 * ```ts
 * import { html } from "./markup.ts";
 *
 * `${html`<td>${"<script>"}</td>`}`; // <td>&#60;script&#62;</td>
 * ```
 */
export function html(template: TemplateStringsArray, ...contents: Content[]): Markup {
  // The source's own indentation is of no use in a page.
  const parts = template.map((part, i) => part.replace(/\n\s+/g, "\n") + render(contents[i]));
  return new Markup(parts.join(""));
}

function render(content: Content): string {
  if (content === undefined || content === false) return "";
  if (content instanceof Markup) return content.toString();
  if (typeof content === "object") return content.map(render).join("");
  return `${content}`.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
