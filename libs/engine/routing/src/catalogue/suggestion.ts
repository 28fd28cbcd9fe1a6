import { nearestName, type RouteView } from '@sluice/contracts';
import { isAllowed } from '../permission/permission.js';
import type { ModelList } from './model-list.js';

/** What a caller may have meant, among the routes and models that their allow-lists have. */
export function suggestModel(
  name: string,
  catalogue: ModelList,
  routes: RouteView[],
  allowLists: string[][],
): string | undefined {
  const isUsable = ({ id, models }: RouteView): boolean =>
    models.some((model) => catalogue.find(model) && isAllowed(allowLists, catalogue.find(model)?.id ?? model, id));
  const byId = new Map(routes.map((route) => [route.id, route]));
  const mayUse = (id: string): boolean => {
    const route = byId.get(id);
    return route ? isUsable(route) : catalogue.find(id) !== undefined && isAllowed(allowLists, id);
  };
  return (
    catalogue.ownIdsOf(name).find(mayUse) ?? nearestName(name, [...byId.keys(), ...catalogue.entries.keys()], mayUse)
  );
}
