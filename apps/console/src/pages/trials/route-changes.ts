// What a report can change in its route. Each gives the new route, or a sentence that says why there is none.
import type { Schemas } from '../../api';
import { unlessEmpty } from '../../format';

type Route = Schemas['Route'];

/** The others' weights stay, so that no user moves between them. */
export function withTenthFor(route: Route, model: string): Route | string {
  const arms = route.split ?? route.models.slice(0, 1).map((first) => ({ model: first, weight: 90 }));
  const others = arms.filter((arm) => arm.model !== model);
  const weight = Number((others.reduce((sum, arm) => sum + arm.weight, 0) / 9).toPrecision(6));
  if (arms.some((arm) => arm.model === model && arm.weight >= weight))
    return `${model} has a tenth of the route's users, or more.`;
  return { ...route, split: [...others, { model, weight }] };
}

export function withoutProvider(route: Route, name: string): Route | string {
  const { ignore = [], only, order } = route.provider ?? {};
  if (ignore.includes(name)) return `The route leaves out ${name}.`;
  if (only?.every((one) => one === name)) return `${name} is the only provider that the route allows.`;
  const rest = (names: string[] = []): string[] | undefined => unlessEmpty(names.filter((one) => one !== name));
  return { ...route, provider: { ...route.provider, only: rest(only), order: rest(order), ignore: [...ignore, name] } };
}
