import { UsageError } from "../base/errors.ts";
import { type Feature, STAGES } from "../features/common/descriptor.ts";
import { featuresOf, outlineOf, type StationSettings } from "./settings.ts";

/** One instance of a feature, for a station to run. */
export interface Planned {
  readonly feature: Feature;
  readonly instance: unknown;
}

/**
 * Lists what a station is to run, in the order of starting. It finds every fault that shows without
 * a start: it loads scripts, but opens no port.
 */
export async function planStation(station: StationSettings): Promise<Planned[]> {
  const features = featuresOf(station).sort((a, b) => stageOf(a.feature) - stageOf(b.feature));
  const needsCall = station.alias !== undefined ||
    features.some(({ feature, settings, isOn }) => isOn && feature.needsCall?.(settings));
  if (needsCall && station.call === undefined) {
    throw new UsageError(
      "nothing is sent without a callsign: give --call, set AX_CALL, or put call in the station file",
    );
  }
  const outline = outlineOf(station);
  const plan: Planned[] = [];
  for (const { feature, settings, isOn } of features) {
    const instances = await feature.instances?.(settings, outline) ?? (isOn ? [settings] : []);
    for (const instance of instances) plan.push({ feature, instance });
  }
  return afterTheirNeeds(plan);
}

/** What messages call an instance. */
export function labelOf({ feature, instance }: Planned): string {
  return feature.label(instance);
}

/** The others in a plan that offer what an instance needs. It throws if a need is not met. */
export function providersOf(planned: Planned, plan: readonly Planned[]): Planned[] {
  return (planned.feature.needs?.(planned.instance) ?? []).flatMap((need) => {
    const providers = plan.filter(({ feature, instance }) =>
      feature.name === need || feature.offers?.(instance).includes(need)
    ).filter((other) => other !== planned);
    if (providers.length > 0) return providers;
    throw new UsageError(`${labelOf(planned)} needs ${need}, which the station does not run`);
  });
}

function stageOf({ stage = "services" }: Feature): number {
  return STAGES.indexOf(stage);
}

/** Keeps the order of a plan, except that each instance waits for those that it needs. */
function afterTheirNeeds(plan: readonly Planned[]): Planned[] {
  const waiting = new Map(plan.map((planned) => [planned, providersOf(planned, plan)]));
  const ordered: Planned[] = [];
  while (waiting.size > 0) {
    const [next] = waiting.entries()
      .find(([, providers]) => !providers.some((provider) => waiting.has(provider))) ?? [];
    if (!next) {
      const labels = [...waiting.keys()].map(labelOf).join(", ");
      throw new UsageError(`these need each other, so none can start first: ${labels}`);
    }
    waiting.delete(next);
    ordered.push(next);
  }
  return ordered;
}
