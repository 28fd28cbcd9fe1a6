import { z } from 'zod';
import { pageQuerySchema } from '../basics/lists.js';
import { labelSchema, orView, pairsSchema, slugSchema } from '../basics/validation.js';
import { modelNameSchema } from '../models/inference.js';

export const MAX_DIMENSIONS = 4096;
export const MAX_ENTRY_ID_LENGTH = 300;
export const MAX_ENTRY_METADATA_BYTES = 4096;
/** For one request, whose texts go to the model as one call. */
export const MAX_ENTRIES_AT_ONCE = 200;
export const MAX_ENTRY_CHARACTERS_AT_ONCE = 500_000;
export const DEFAULT_SEARCH_LIMIT = 10;
const MAX_METADATA_MEMBERS = 32;

export const collectionNameSchema = slugSchema;

/** A URL cannot name the other two, since clients resolve them. */
export const entryIdSchema = labelSchema(MAX_ENTRY_ID_LENGTH).refine(
  (id) => id !== '.' && id !== '..',
  'Must not be "." or ".."',
);

const textSchema = z
  .string()
  .max(32_000)
  .refine((text) => text.trim() !== '', 'Must not be empty');

const membersSchema = pairsSchema(
  z.string().max(200),
  z.unknown(),
  MAX_METADATA_MEMBERS,
  `At most ${MAX_METADATA_MEMBERS} members are allowed`,
);

const settingsSchema = z.strictObject({
  model: modelNameSchema.describe('An embedding model, or a route that has only one'),
  dimensions: z
    .number()
    .int()
    .min(1)
    .max(MAX_DIMENSIONS)
    .nullish()
    .describe('For a model that can shorten its vectors'),
  shared: z.boolean().optional().describe('Whether the whole department may search and read it. By default not'),
});

export const collectionSchema = z
  .object({
    id: z.string(),
    object: z.literal('collection'),
    name: z.string(),
    user: z.string(),
    department: z.string(),
    model: z.string(),
    dimensions: z.number().nullable(),
    shared: z.boolean(),
    entry_count: z.number(),
    index: z
      .enum(['none', 'building', 'ready'])
      .describe('Its pgvector index. Whatever is not in that is scanned, so every entry can be found either way'),
    created_at: z.string(),
  })
  .meta({ id: 'Collection' });
export type CollectionView = z.infer<typeof collectionSchema>;

export const collectionInputSchema = orView(settingsSchema, settingsSchema, collectionSchema).meta({
  example: { model: 'openai/text-embedding-3-small' },
});
export type CollectionInput = z.infer<typeof settingsSchema>;

export const adminCollectionQuerySchema = pageQuerySchema.extend({
  department: slugSchema.optional(),
  user: slugSchema.optional(),
});
export type AdminCollectionQuery = z.infer<typeof adminCollectionQuerySchema>;

export const entriesInputSchema = z
  .strictObject({
    entries: z
      .array(z.strictObject({ id: entryIdSchema, text: textSchema, metadata: membersSchema.nullish() }))
      .min(1)
      .max(MAX_ENTRIES_AT_ONCE),
  })
  .meta({ example: { entries: [{ id: 'refunds', text: 'A refund takes five days.', metadata: { shop: 'uk' } }] } });
export type EntriesInput = z.infer<typeof entriesInputSchema>;

export const storedEntriesSchema = z
  .object({
    added: z.number(),
    replaced: z.number(),
    unchanged: z.number(),
    embedded: z.number().describe('The texts that the collection did not have yet'),
    cost_usd: z.string(),
  })
  .meta({ id: 'StoredEntries' });
export type StoredEntries = z.infer<typeof storedEntriesSchema>;

export const entrySchema = z
  .object({ id: z.string(), text: z.string(), metadata: z.looseObject({}) })
  .meta({ id: 'CollectionEntry' });
export type EntryView = z.infer<typeof entrySchema>;

export const collectionSearchSchema = z
  .strictObject({
    query: textSchema,
    limit: z.number().int().min(1).max(100).optional().describe(`By default ${DEFAULT_SEARCH_LIMIT}`),
    filter: membersSchema.optional().describe("Members that an entry's metadata must have, with equal values"),
  })
  .meta({ example: { query: 'How long does a refund take?', limit: 3 } });
export type CollectionSearchInput = z.infer<typeof collectionSearchSchema>;

export const searchResultsSchema = z
  .object({
    data: z.array(
      z.object({ ...entrySchema.shape, score: z.number().describe('The cosine similarity, from -1 to 1') }),
    ),
  })
  .meta({ id: 'SearchResults' });
export type SearchResults = z.infer<typeof searchResultsSchema>;
