import type { Actor } from '@sluice/access';
import type { JsonObject, List, PageQuery } from '@sluice/contracts';

export type Entry = [id: string, value: JsonObject];

export interface Context {
  actor: Actor;
  warn: (text: string) => void;
  /** Whether the file itself has this entry. */
  lists: (section: string, id: string) => boolean;
  /** It will be undone, so nothing is written that calls would have to wait for. */
  isPlan: boolean;
}

/** One kind of thing in the file. Reading and checking give the same form, with no defaults, so that they can be compared. */
export interface Section {
  read(): Promise<Entry[]>;
  /** Throws an `ApiError` for what is wrong with the entry by itself. */
  check(id: string, given: unknown): Entry | Promise<Entry>;
  put(id: string, value: JsonObject, context: Context): Promise<unknown>;
  remove(id: string, context: Context): Promise<unknown>;
  /** Whether changing this must wait until calls' holds are kept out. */
  needsHoldsOut?(value: JsonObject | undefined): boolean;
}

/** The fields of `defaults`, in its order, that differ from it. Null counts as the default. */
export function withoutDefaults(value: object, defaults: JsonObject): JsonObject {
  const given = value as JsonObject;
  const names = Object.keys(defaults).filter(
    (name) => given[name] != null && JSON.stringify(given[name]) !== JSON.stringify(defaults[name]),
  );
  return Object.fromEntries(names.map((name) => [name, given[name]]));
}

export async function allOf<Item>(list: (query: PageQuery) => Promise<List<Item>>): Promise<Item[]> {
  const items: Item[] = [];
  for (let after: string | undefined; ;) {
    const page = await list({ after, limit: 500 });
    items.push(...page.data);
    if (!page.has_more) return items;
    after = page.last_id ?? undefined;
  }
}
