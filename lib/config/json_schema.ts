import { type JsonSchema, toJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import { stationSchema } from "./settings.ts";

/** The station file's schema, for editors. It knows keys and shapes, but not every range. */
export function stationJsonSchema(): JsonSchema {
  const schema = toJsonSchema(stationSchema("."), {
    typeMode: "input",
    // A check that is a function has no form here, and is left to `ax config check`.
    errorMode: "ignore",
    overrideSchema: ({ valibotSchema, jsonSchema }): JsonSchema => {
      // The converter stops at a pipe's first transformation, and descriptions come last.
      const description = descriptionOf(valibotSchema);
      return { ...description && { description }, ...shortened(jsonSchema) };
    },
  });
  return { title: "ax station file", ...schema };
}

function descriptionOf(schema: v.GenericSchema): string | undefined {
  const optional = schema.type === "optional" && "wrapped" in schema;
  return v.getDescription(optional ? schema.wrapped as v.GenericSchema : schema);
}

/** Writes a choice of bare types as one list. */
function shortened(schema: JsonSchema): JsonSchema {
  const { anyOf, ...rest } = schema;
  const isBare = (form: object | boolean): boolean => Object.keys(form).join() === "type";
  if (!anyOf?.every(isBare)) return schema;
  return { type: anyOf.flatMap((form) => (form as JsonSchema).type ?? []), ...rest };
}
