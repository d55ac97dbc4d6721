// Builds expressions in the language of --filter. One that is undefined passes every frame.
import type { ImportedPort } from "./ports.ts";

type Filter = string | undefined;

export function allOf(...terms: Filter[]): Filter {
  const given = terms.filter((term) => term !== undefined);
  const grouped = given.map((term) => given.length > 1 && / or /.test(term) ? `(${term})` : term);
  return grouped.join(" and ") || undefined;
}

/** There must be at least one. */
export function anyOf(terms: readonly Filter[]): Filter {
  return terms.includes(undefined) ? undefined : terms.join(" or ");
}

export function isAny(field: string, values: readonly string[]): Filter {
  return values.length > 0 ? `${field} ${values.join()}` : undefined;
}

export function isNone(field: string, values: readonly string[]): Filter {
  return values.length > 0 ? `not ${isAny(field, values)}` : undefined;
}

/** For two bits of which at least one is set: the low for UI frames, and the high for the rest. */
export function ofTypes(bits: number): Filter {
  return [undefined, "type UI", "not type UI", undefined][bits & 3];
}

/** XRouter heeds no frame from a station that VALIDCALLS leaves out. */
export function fromPermitted({ permit }: ImportedPort): Filter {
  if (permit?.length === 0) return "not src *";
  return isAny("src", permit?.map((call) => call.includes("-") ? call : `${call}-*`) ?? []);
}

/** One filter, from one for each port. */
export function byPort(
  ports: readonly ImportedPort[],
  filterOf: (port: ImportedPort) => Filter,
): Filter {
  const groups = [...Map.groupBy(ports, filterOf)];
  if (groups.length === 1) return groups[0][0];
  return anyOf(
    groups.map(([filter, group]) => allOf(isAny("port", group.map(({ name }) => name)), filter)),
  );
}
