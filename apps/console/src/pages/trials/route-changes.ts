// What a report can change in its route. Each gives the new route, or a sentence that says why there is none.
import type { Schemas } from '../../api';
import { unlessEmpty } from '../../format';

type Route = Schemas['Route'];

/** The tenth is taken from the model that has the most, so that another candidate keeps its own. */
export function withTenthFor(route: Route, model: string): Route | string {
  const arms = route.split ?? route.models.slice(0, 1).map((first) => ({ model: first, weight: 100 }));
  const rounded = (weight: number): number => Number(weight.toPrecision(6));
  const tenth = rounded(arms.reduce((sum, arm) => sum + arm.weight, 0) / 10);
  const missing = tenth - (arms.find((arm) => arm.model === model)?.weight ?? 0);
  if (missing <= 0) return `${model} has a tenth of the route's users, or more.`;
  const others = arms.filter((arm) => arm.model !== model);
  const giver = others.toSorted((a, b) => b.weight - a.weight)[0];
  const rest = others.map((arm) =>
    arm === giver ? { ...arm, weight: rounded(Math.max(arm.weight - missing, 0)) } : arm,
  );
  return { ...route, split: [...rest, { model, weight: tenth }] };
}

export function withoutProvider(route: Route, name: string): Route | string {
  const { ignore = [], only, order } = route.provider ?? {};
  if (ignore.includes(name)) return `The route leaves out ${name}.`;
  if (only?.every((one) => one === name)) return `${name} is the only provider that the route allows.`;
  const rest = (names: string[] = []): string[] | undefined => unlessEmpty(names.filter((one) => one !== name));
  return { ...route, provider: { ...route.provider, only: rest(only), order: rest(order), ignore: [...ignore, name] } };
}
