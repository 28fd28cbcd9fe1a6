import { answerOf, client, queries } from '../api';
import { addDays, count, keyName, usd } from '../format';

export interface Choice {
  value: string;
  label: string;
  /** Another text that means it, such as a person's name alone. */
  name?: string | null;
  note?: string;
}

/** Where a picker's choices come from. */
export interface Source {
  key: unknown[];
  search: (text: string) => Promise<Choice[]>;
}

export const MAX_SHOWN = 50;
const USED_WITHIN_DAYS = 400;
const FRESH_MS = 5000;

export function isMeant({ value, label, name }: Choice, text: string): boolean {
  return [value, label, name].some((one) => one?.toLowerCase() === text.trim().toLowerCase());
}

/** For a list that the gateway searches, however long it is. */
function searched(
  kind: string,
  find: (params: { query: { search?: string; limit: number } }) => Promise<Choice[]>,
): Source {
  const search = (text: string): Promise<Choice[]> =>
    find({ query: { search: text.split(' · ').at(-1)?.trim().slice(0, 200) || undefined, limit: MAX_SHOWN + 1 } });
  return { key: [kind], search };
}

/** For a list that is read whole, and searched here. */
function listed(key: unknown[], readAll: () => Promise<Choice[]>): Source {
  const search = async (text: string): Promise<Choice[]> => {
    const all = await queries.query({ queryKey: ['all choices', ...key], queryFn: readAll, staleTime: FRESH_MS });
    const parts = text.toLowerCase().split(/\s+/);
    return all.filter(({ label, name }) =>
      parts.every((part) => `${label} ${name ?? ''}`.toLowerCase().includes(part)),
    );
  };
  return { key, search };
}

type Page<Item> = Promise<{ data?: { data: Item[]; has_more: boolean; last_id: string | null } }>;

export async function allOf<Item>(
  read: (params: { query: { after?: string; limit: number } }) => Page<Item>,
): Promise<Item[]> {
  const items: Item[] = [];
  for (let after: string | undefined; ;) {
    const page = await answerOf(read({ query: { after, limit: 1000 } }));
    items.push(...page.data);
    if (!page.has_more || page.last_id === null) return items;
    after = page.last_id;
  }
}

function plain(value: string, note?: string): Choice {
  return { value, label: value, note };
}

export const USERS = searched('users', async (params) =>
  (await answerOf(client.GET('/admin/v1/users', { params }))).data.map(({ id, name }) => ({
    value: id,
    name,
    label: name ? `${name} · ${id}` : id,
  })),
);

export const DEPARTMENTS = searched('departments', async (params) =>
  (await answerOf(client.GET('/admin/v1/departments', { params }))).data.map(({ id, name }) => ({
    value: id,
    label: name ?? id,
    note: name ? id : undefined,
  })),
);

export const KEYS = searched('keys', async (params) =>
  (await answerOf(client.GET('/admin/v1/keys', { params }))).data.map((key) => ({
    value: key.id,
    name: key.name,
    label: `${keyName(key)} · ${key.user}`,
    note: key.status === 'active' ? undefined : key.status.replaceAll('_', ' '),
  })),
);

export const UPSTREAMS = listed(['upstreams'], async () =>
  (await answerOf(client.GET('/admin/v1/upstreams'))).data.map(({ id }) => plain(id)),
);

export const BUDGETS = listed(['budgets'], async () =>
  (await allOf((params) => client.GET('/admin/v1/budgets', { params }))).map(({ id }) => plain(id)),
);

/** Only those that are for a chat. */
export const TEMPLATES = listed(['templates'], async () =>
  (await allOf((params) => client.GET('/admin/v1/templates', { params }))).flatMap(({ id, body, description }) =>
    'messages' in body ? plain(id, description ?? undefined) : [],
  ),
);

export const TEMPLATE_VERSIONS = listed(['template versions'], async () => {
  const templates = await allOf((params) => client.GET('/admin/v1/templates', { params }));
  return templates.flatMap(({ id, body, version }) =>
    'messages' in body ? Array.from({ length: version }, (_, back) => plain(`${id}@${version - back}`)) : [],
  );
});

export const ROUTES = listed(['routes'], async () =>
  (await allOf((params) => client.GET('/admin/v1/routes', { params }))).map(({ id }) => plain(id)),
);

export const TAGS = listed(['tags'], async () =>
  (await answerOf(client.GET('/admin/v1/usage/tags'))).data.map((tag) => plain(tag)),
);

/** What calls have used. */
export function used(dimension: 'model' | 'route' | 'tag_value', today: string, tag?: string): Source {
  return listed(['used', dimension, tag], async () => {
    const query = { from: addDays(today, -USED_WITHIN_DAYS), to: today, group_by: dimension, tag, limit: 10_000 };
    const { data } = await answerOf(client.GET('/admin/v1/usage', { params: { query } }));
    return data.flatMap(({ group: { [dimension]: value } }) => (value ? plain(value) : []));
  });
}

export function perMillion(price: string | null): string {
  return price === null ? '–' : usd(price);
}

/** With `keyId`, only those that the key may use. */
export function models({
  withRoutes,
  keyId,
  output,
}: { withRoutes?: boolean; keyId?: string; output?: string } = {}): Source {
  return listed(['models', withRoutes, keyId, output], async () => {
    const routes = withRoutes ? await allOf((params) => client.GET('/admin/v1/routes', { params })) : [];
    const { data } = await answerOf(
      client.GET('/admin/v1/models', { params: { query: { limit: 5000, key: keyId, output } } }),
    );
    const ofModels = data
      .filter((model) => !routes.some(({ id }) => id === model.id))
      .map(
        ({ id, name, prompt_usd_per_million: input, completion_usd_per_million: price, context_tokens: context }) => {
          const prices =
            input === null ? 'No one price' : `${perMillion(input)} in, ${perMillion(price)} out per million tokens`;
          return { ...plain(id, context === null ? prices : `${prices} · ${count(context)} context`), name };
        },
      );
    return [...routes.map(({ id, models: [first = ''] }) => plain(id, `A route, to ${first}`)), ...ofModels];
  });
}

export const NOTHING: Source = { key: ['nothing'], search: () => Promise.resolve([]) };
