import { Environment } from '@sluice/config';
import type { CollectionInput, CollectionView, EntryView, List, SearchResults, StoredEntries } from '@sluice/contracts';
import { setTimeout as sleep } from 'node:timers/promises';
import { NotFoundError, RateLimitError } from 'openai';
import { at } from '../admin/output.js';
import { GatewayClient } from '../gateway-client.js';

const WHILE_INDEXING_MS = 5000;

function unlessMissing<Result>(request: Promise<Result>): Promise<Result | undefined> {
  return request.catch((error: unknown) =>
    error instanceof NotFoundError ? undefined : Promise.reject(error as Error),
  );
}

/** The gateway's collections, with a user's key. */
export class CollectionsApi extends GatewayClient {
  constructor() {
    super(new Environment(process.env), '/v1');
  }

  find(name: string): Promise<CollectionView | undefined> {
    return this.once(() => unlessMissing(this.client.get<CollectionView>(at`/collections/${name}`)));
  }

  put(name: string, body: CollectionInput): Promise<CollectionView> {
    return this.once(() => this.client.put(at`/collections/${name}`, { body }));
  }

  async remove(name: string): Promise<void> {
    await this.once(() => this.client.delete(at`/collections/${name}`));
  }

  all(): AsyncGenerator<CollectionView> {
    return this.pages('/collections');
  }

  entries(name: string): AsyncGenerator<EntryView> {
    return this.pages(at`/collections/${name}/entries`);
  }

  /** Safe to repeat. It waits while the collection's index catches up. */
  putEntries(name: string, entries: EntryView[]): Promise<StoredEntries> {
    return this.withRetries(async () => {
      while (true) {
        try {
          return await this.client.post<StoredEntries>(at`/collections/${name}/entries`, { body: { entries } });
        } catch (error) {
          if (!(error instanceof RateLimitError && error.code === 'collection_indexing')) throw error;
          await sleep(WHILE_INDEXING_MS);
        }
      }
    });
  }

  async removeEntry(name: string, id: string): Promise<void> {
    await this.withRetries(() => unlessMissing(this.client.delete(at`/collections/${name}/entries/${id}`)));
  }

  /** As JSON text, which keeps the metadata's long integers. */
  search(name: string, body: object): Promise<{ text: string; results: SearchResults }> {
    return this.once(async () => {
      const text = await (await this.client.post(at`/collections/${name}/search`, { body }).asResponse()).text();
      return { text, results: JSON.parse(text) as SearchResults };
    });
  }

  private async *pages<Item>(path: string): AsyncGenerator<Item> {
    for (let after: string | undefined; ;) {
      const page = await this.once(() => this.client.get<List<Item>>(path, { query: { after, limit: 1000 } }));
      yield* page.data;
      if (!page.has_more || page.last_id === null) return;
      after = page.last_id;
    }
  }
}
