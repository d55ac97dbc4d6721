import manifest from "../../../deno.json" with { type: "json" };

/** How ax names itself in logins and greetings. */
export const SOFTWARE = `ax ${manifest.version}`;

/** Who a client of APRS-IS says it is, and what it wants to be sent. */
export interface IsLogin {
  readonly call: string;
  readonly passcode: number;
  readonly serverFilter?: string;
}

export function loginText({ call, passcode, serverFilter }: IsLogin): string {
  const filter = serverFilter ? ` filter ${serverFilter}` : "";
  return `user ${call} pass ${passcode} vers ${SOFTWARE}${filter}`;
}

/** The name in a client's login line, if that is what the line is. */
export function loginName(text: string): string | undefined {
  return /^user +([\w-]{1,12})(?: |$)/i.exec(text)?.[1];
}

/** Reads a server's answer to a login, if that is what the line is. */
export function parseLoginAnswer(text: string): { verified: boolean } | undefined {
  const status = /^#\s*logresp +\S+ +(\w+)/i.exec(text)?.[1];
  return status === undefined ? undefined : { verified: status.toLowerCase() === "verified" };
}
