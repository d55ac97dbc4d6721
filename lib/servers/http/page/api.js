/** The token goes in a header: a URL would be logged, and a cookie goes to every port of a host. */
let token = "";
try {
  token = localStorage.getItem("token") ?? "";
} catch { /* Storage is switched off. */ }

/** What ax answers to a request that it turns down. */
export class HttpError extends Error {
  /**
   * @param {number} status
   * @param {{ error: string, column?: number }} body
   */
  constructor(status, { error, column }) {
    super(error);
    this.status = status;
    this.column = column;
  }
}

export function hasToken() {
  return token !== "";
}

/** @param {string} text */
export function setToken(text) {
  // A header cannot hold every character, and no token has these.
  token = text.trim().replace(/[^!-~]/g, "?");
  try {
    localStorage.setItem("token", token);
  } catch { /* It then lasts as long as the page. */ }
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {Record<string, string>} headers
 */
export async function get(path, signal, headers = {}) {
  if (token) headers = { ...headers, authorization: `Bearer ${token}` };
  const response = await fetch(path, { headers, signal });
  if (!response.ok) throw new HttpError(response.status, await response.json());
  return response;
}

/**
 * The events of a stream, as many at a time as have come. `EventSource` cannot send a token.
 * @param {Response} response
 */
export async function* eventsOf({ body }) {
  if (!body) return;
  const [reader, decoder] = [body.getReader(), new TextDecoder()];
  try {
    for (let rest = "";;) {
      const { value } = await reader.read();
      if (!value) return;
      const blocks = (rest + decoder.decode(value, { stream: true })).split("\n\n");
      rest = blocks.pop() ?? "";
      yield blocks.filter((block) => block.startsWith("event: ")).map((block) => ({
        type: block.slice("event: ".length, block.indexOf("\n")),
        data: block.slice(block.indexOf("\ndata: ") + "\ndata: ".length),
      }));
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}

/**
 * Waits for a time, or until the signal is aborted.
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 * @returns {Promise<void>}
 */
export function pause(milliseconds, signal) {
  return new Promise((resolve) => {
    const timer = setTimeout(done, signal.aborted ? 0 : milliseconds);
    signal.addEventListener("abort", done);
    function done() {
      clearTimeout(timer);
      signal.removeEventListener("abort", done);
      resolve();
    }
  });
}
