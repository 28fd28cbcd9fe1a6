import { Injectable } from '@nestjs/common';
import { CollectionSearch, EntryWrites, filterTextIn } from '@sluice/collections';
import { type CollectionSearchInput, type EntriesInput, type StoredEntries } from '@sluice/contracts';
import { newId } from '@sluice/database';
import type { FastifyReply } from 'fastify';
import type { SentCall } from '../calls/submissions.js';
import { SyncCalls } from '../calls/sync-calls.js';
import { hangUpOf } from '../http/requests/hang-up.js';
import { idempotencyOf } from '../http/requests/request-headers.js';

function embeddingsCall(bodyText: string, idempotency: SentCall['idempotency']): SentCall {
  return { endpoint: '/v1/embeddings', body: JSON.parse(bodyText), bodyText, idempotency, keepsBody: true };
}

/** Embeds a collection's texts and queries as calls whose caller waits. */
@Injectable()
export class CollectionCalls {
  constructor(
    private readonly calls: SyncCalls,
    private readonly writes: EntryWrites,
    private readonly searches: CollectionSearch,
  ) {}

  put(name: string, input: EntriesInput, reply: FastifyReply): Promise<StoredEntries> {
    const { caller, reach, bodyText } = reply.request;
    return this.writes.put(name, input, bodyText, {
      caller,
      reach,
      signal: hangUpOf(reply),
      embed: ({ requestText, jobId, idempotencyKey, requestHash }) =>
        this.calls.run(reply, embeddingsCall(requestText, { idempotencyKey, requestHash }), jobId),
    });
  }

  /** Gives JSON text. */
  async search(name: string, { query, limit }: CollectionSearchInput, reply: FastifyReply): Promise<string> {
    const { caller, reach, bodyText } = reply.request;
    const filterText = filterTextIn(bodyText);
    const { collectionId, requestText } = await this.searches.plan(name, query, caller, reach);
    const { idempotencyKey, requestHash } = idempotencyOf(reply.request);
    // The same key and body must not bring another collection's vector.
    const idempotency = requestHash ? { idempotencyKey, requestHash: requestHash + collectionId } : {};
    const { result } = await this.calls.run(reply, embeddingsCall(requestText, idempotency), newId('job_'));
    return `{"data":${await this.searches.nearest(collectionId, result, { limit, filterText }, caller)}}`;
  }
}
