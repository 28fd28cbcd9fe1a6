import { z } from 'zod';
import { labelSchema } from './validation.js';

export const pageQuerySchema = z.object({
  after: labelSchema(500).optional().describe('The id of the last item of the previous page'),
  limit: z.coerce.number().int().min(1).max(1000).default(20),
});
export type PageQuery = z.infer<typeof pageQuerySchema>;

export const deletionSchema = z
  .object({ id: z.string(), object: z.string(), deleted: z.literal(true) })
  .meta({ id: 'Deletion' });
export type Deletion = z.infer<typeof deletionSchema>;

export interface List<Item> {
  object: 'list';
  data: Item[];
  first_id: string | null;
  last_id: string | null;
  has_more: boolean;
}

const itemSchemas = new WeakMap<z.ZodType, z.ZodType>();

export function listSchema(item: z.ZodType): z.ZodType {
  const list = z.object({
    object: z.literal('list'),
    data: z.array(item),
    first_id: z.string().nullable(),
    last_id: z.string().nullable(),
    has_more: z.boolean(),
  });
  itemSchemas.set(list, item);
  return list;
}

/** Undefined for a schema that `listSchema` did not make. */
export function itemSchemaOf(list: z.ZodType): z.ZodType | undefined {
  return itemSchemas.get(list);
}

/** Makes a page from up to `limit + 1` items: the extra one only shows that there are more. */
export function toList<Item extends { id: string }>(items: Item[], limit = items.length): List<Item> {
  const data = items.slice(0, limit);
  return {
    object: 'list',
    data,
    first_id: data[0]?.id ?? null,
    last_id: data.at(-1)?.id ?? null,
    has_more: items.length > limit,
  };
}

const MAX_PAGE_LENGTH = 4 * 2 ** 20;

/**
 * Reads a page of items that can be large, `portion` at a time. It ends early once it is large itself, and then says
 * that there is more.
 */
export async function inPortions<Query extends PageQuery, Item extends { id: string }>(
  query: Query,
  { portion, maxLength = MAX_PAGE_LENGTH }: { portion: number; maxLength?: number },
  read: (part: Query) => Promise<List<Item>>,
): Promise<List<Item>> {
  const items: Item[] = [];
  for (let length = 0; ;) {
    const limit = Math.min(portion, query.limit - items.length);
    const { data, has_more: hasMore } = await read({ ...query, after: items.at(-1)?.id ?? query.after, limit });
    items.push(...data);
    const isLast = !hasMore || data.length === 0 || items.length >= query.limit;
    if (isLast || (length += JSON.stringify(data).length) > maxLength) return { ...toList(items), has_more: hasMore };
  }
}
