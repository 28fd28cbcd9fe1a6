import type { CollectionView } from '@sluice/contracts';
import { printable, textTable } from '../admin/output.js';
import { CollectionsApi } from './collections-api.js';

export async function list({ json }: { json?: boolean }): Promise<number> {
  const collections: CollectionView[] = [];
  for await (const collection of new CollectionsApi().all()) collections.push(collection);
  console.log(
    json
      ? JSON.stringify(collections, null, 2)
      : textTable(collections, {
          NAME: ({ name }) => name,
          ENTRIES: ({ entry_count: count }) => count,
          MODEL: ({ model }) => model,
          USER: ({ user }) => user,
          SHARED: ({ shared }) => (shared ? 'yes' : 'no'),
        }),
  );
  return 0;
}

export async function search(
  name: string,
  query: string,
  { limit, json }: { limit: number; json?: boolean },
): Promise<number> {
  const { text, results } = await new CollectionsApi().search(name, { query, limit });
  const shown = results.data.map((found) =>
    [
      `${printable(found.id)} (${found.score.toFixed(2)})`,
      ...found.text.split(/[\r\n]+/).map((line) => `  ${printable(line)}`),
    ].join('\n'),
  );
  console.log(json ? text : shown.join('\n\n') || 'The collection has no entries.');
  return 0;
}

export async function remove(name: string): Promise<number> {
  await new CollectionsApi().remove(name);
  console.log(`Deleted the collection ${name}.`);
  return 0;
}
