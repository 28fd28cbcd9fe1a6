import { Injectable } from '@nestjs/common';
import {
  ApiError,
  type Caller,
  conflict,
  type EntriesInput,
  formatUsd,
  type InferenceRequest,
  parseUsd,
  type Reach,
  splitItems,
  splitMembers,
  type StoredEntries,
} from '@sluice/contracts';
import { Database, type Rows } from '@sluice/database';
import { Prompts } from '@sluice/prompts';
import { yieldIfLarge } from '@sluice/runtime';
import { hash } from 'node:crypto';
import { collectionNotFound, LEAST_INDEXED } from '../collection-row.js';
import { Collections } from '../collections.js';
import { Embedders, embeddingRequest } from '../embedders.js';
import { Pgvector } from '../search/pgvector.js';
import { Turns } from '../turns.js';
import { vectorsIn } from '../vectors.js';
import { type Embedding, EmbeddingJobs } from './embedding-jobs.js';
import { type Counts, type Embedded, EntryStore } from './entry-store.js';
import { type SentEntry, sentEntries } from './entry-text.js';
import { refusalOf } from './room.js';

/** A request starts again when another has changed the same entries under it. */
const MAX_ROUNDS = 4;

/** After these, the job may still be running, or its answer be of use to the caller's next try. */
const WORTH_KEEPING = new Set([
  'collection_indexing',
  'database_unavailable',
  'deadline_exceeded',
  'gateway_busy',
  'gateway_stopped',
]);

export interface EmbeddingCall {
  requestText: string;
  jobId: string;
  idempotencyKey: string;
  requestHash: string;
}

/** Whoever waits for the entries. */
export interface Writer {
  caller: Caller;
  reach: Reach;
  /** Is aborted once nobody waits. */
  signal: AbortSignal;
  /** Runs a job for /v1/embeddings, and throws the error of one that does not succeed. */
  embed: (call: EmbeddingCall) => Promise<{ result: string; costUsd: string }>;
}

/** One request, through all its rounds. */
interface Write extends Writer {
  collection: Rows.Collection;
  entries: SentEntry[];
  /** By digest. */
  known: Map<string, Embedded>;
  embedded: number;
  costNanos: bigint;
}

/** Adds and replaces entries: embeds the texts that the collection lacks in one job, and then stores all or none. */
@Injectable()
export class EntryWrites {
  constructor(
    private readonly database: Database,
    private readonly collections: Collections,
    private readonly store: EntryStore,
    private readonly jobs: EmbeddingJobs,
    private readonly embedders: Embedders,
    private readonly prompts: Prompts,
    private readonly pgvector: Pgvector,
    private readonly turns: Turns,
  ) {}

  /** `bodyText` is the JSON from which `input` was parsed. */
  async put(name: string, input: EntriesInput, bodyText: string, writer: Writer): Promise<StoredEntries> {
    const collection = await this.collections.findToChange(name, writer.caller, writer.reach);
    this.collections.assertMayStore(collection.department);
    await yieldIfLarge(bodyText);
    const entries = sentEntries(collection.id, input, bodyText);
    const write: Write = { ...writer, collection, entries, known: new Map(), embedded: 0, costNanos: 0n };
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const missing = await this.missingTexts(write);
      const counts = await (missing.size > 0 ? this.embedAndStore(write, missing) : this.storeAll(write));
      if (!counts) continue;
      if (collection.indexedSerial !== null || collection.entryCount + counts.added >= LEAST_INDEXED)
        this.collections.wakeUpkeep();
      return { ...counts, embedded: write.embedded, cost_usd: formatUsd(write.costNanos) };
    }
    throw conflict('entries_changed', 'Other requests keep changing these entries. Send them again.');
  }

  /** By digest. Entries for which there is no room are refused here, before they are paid for. */
  private missingTexts({ collection, entries, known, caller, signal }: Write): Promise<Map<string, string>> {
    const compare = async (): Promise<Map<string, string>> => {
      const { rewritten, size } = await this.store.differenceOf(collection, entries);
      const hasPgvector = await this.pgvector.isUsableFor(size.entries);
      const refusal = rewritten.length > 0 && refusalOf(collection.name, size, { hasPgvector });
      if (refusal) throw refusal;
      for (const [digest, embedded] of await this.store.embeddedOf(collection.id, rewritten))
        known.set(digest, embedded);
      return new Map(rewritten.filter(({ digest }) => !known.has(digest)).map(({ digest, text }) => [digest, text]));
    };
    return this.turns.writes.use(caller, compare, { signal });
  }

  private async embedAndStore(write: Write, missing: Map<string, string>): Promise<Counts | undefined> {
    const { collection, known, signal } = write;
    await this.embedders.assertUnchanged(collection);
    const [digests, texts] = [[...missing.keys()], [...missing.values()]];
    const kept = await this.asKept(collection, texts);
    const requestHash = hash('sha256', digests.join());
    const embedding = await this.jobs.begin(collection.id, requestHash);
    if (!embedding) throw collectionNotFound(collection.name);
    try {
      const requestText = embeddingRequest(collection, texts);
      const { result, costUsd } = await write.embed({ ...embedding, requestText, requestHash });
      await this.embedders.assertUnchanged(collection, { afresh: true });
      await yieldIfLarge(result);
      vectorsIn(result, texts.length).forEach((vector, at) =>
        known.set(digests[at] ?? '', { text: kept[at] ?? '""', vector }),
      );
      write.embedded += texts.length;
      write.costNanos += parseUsd(costUsd) ?? 0n;
      return await this.storeAll(write, embedding);
    } catch (error) {
      if (!(error instanceof ApiError) || signal.aborted || WORTH_KEEPING.has(error.fault.code)) throw error;
      await this.jobs.end(embedding);
      // Deleting a collection cancels its jobs, and is then the better cause to name.
      await this.collections.assertExists(collection);
      // An identical request has had the same job, and has stored its vectors.
      if (error.fault.code === 'content_erased') return undefined;
      throw error;
    }
  }

  /** As JSON text. What a route redacts is stored nowhere. */
  private async asKept({ model }: Rows.Collection, input: string[]): Promise<string[]> {
    const request = { model, input } as InferenceRequest;
    const prompt = { endpoint: '/v1/embeddings', request, requestText: JSON.stringify(request) } as const;
    const { requestText } = await this.prompts.redacted(prompt);
    return splitItems(splitMembers(requestText).get('input') ?? '[]');
  }

  private async storeAll(write: Write, embedding?: Embedding): Promise<Counts | undefined> {
    const { collection, entries, known, caller } = write;
    const hasPgvector = await this.pgvector.isUsableFor(collection.entryCount + entries.length);
    return this.turns.writes.use(caller, () =>
      this.database.transaction(async (transaction) => {
        const counts = await this.store.store(transaction, collection, entries, known, hasPgvector);
        if (embedding) await this.jobs.endWithin(transaction, embedding);
        return counts;
      }),
    );
  }
}
