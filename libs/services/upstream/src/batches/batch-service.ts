import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { asArray, asObject, type Endpoint, isText, type JsonObject, splitItems, splitMembers } from '@sluice/contracts';
import { NotSentError } from '@sluice/runtime/outgoing';
import { APIError } from 'openai';
import { readRemoteBatch, type RemoteBatch } from './batch-objects.js';
import { UpstreamClient } from '../upstream-client.js';

const MAX_REQUEST_MS = 120_000;
const MAX_LIST_PAGES = 100;

export interface Submission {
  /** Whose key to use. */
  department: string;
  endpoint: Endpoint;
  model: string;
  provider: JsonObject | undefined;
  /** Its lines, a few at a time. No page is empty. */
  pages: AsyncIterable<{ customId: string; body: string }[]>;
}

export type Receipt =
  | { is: 'accepted'; batch: RemoteBatch }
  /** The upstream has certainly not taken it. A status of 0 means that it was never sent. */
  | { is: 'refused'; status: number; retryAfterMs: number }
  | { is: 'uncertain' };

function statusOf(error: unknown): number | undefined {
  return error instanceof APIError && typeof error.status === 'number' ? error.status : undefined;
}

/** Gives undefined in place of these statuses. */
async function unless<Result>(statuses: number[], request: Promise<Result>): Promise<Result | undefined> {
  try {
    return await request;
  } catch (error) {
    if (statuses.includes(statusOf(error) ?? 0)) return undefined;
    // Without the upstream's words, which can quote a prompt.
    throw statusOf(error) ? new Error(`The upstream's batch service answered ${String(statusOf(error))}`) : error;
  }
}

/** OpenRouter's batch service. */
@Injectable()
export class BatchService {
  /** No request to it takes longer. */
  readonly requestLimitMs: number;

  constructor(
    private readonly client: UpstreamClient,
    settings: Settings,
  ) {
    this.requestLimitMs = Math.min(settings.upstreamTimeoutMs, MAX_REQUEST_MS);
  }

  /** Never throws. After `lastMs`, by `performance.now()`, it does not finish sending, even if this process was frozen. */
  async submit({ department, endpoint, model, provider, pages }: Submission, lastMs: number): Promise<Receipt> {
    async function* pieces(): AsyncGenerator<string> {
      // The upstream wants the lines last.
      let before = `${JSON.stringify({ endpoint, model, provider, completion_window: '24h' }).slice(0, -1)},"requests":[`;
      for await (const lines of pages) {
        yield before + lines.map(({ customId, body }) => `{"custom_id":"${customId}","body":${body}}`).join();
        before = ',';
      }
      if (performance.now() > lastMs) throw new Error('Time is up');
      yield ']}';
    }
    try {
      const signal = AbortSignal.timeout(Math.max(Math.ceil(lastMs - performance.now()), 0));
      const answer = await this.client.openRouterFor(department).send('/batches', pieces(), undefined, signal);
      return { is: 'accepted', batch: readRemoteBatch(JSON.parse(await answer.text())) };
    } catch (error) {
      const status = error instanceof NotSentError ? 0 : statusOf(error);
      if (status === undefined || status === 408 || status >= 500) return { is: 'uncertain' };
      const seconds = error instanceof APIError ? Number((error.headers as Headers).get('retry-after')) : 0;
      return { is: 'refused', status, retryAfterMs: 1000 * Math.min(seconds || 0, 3600) };
    }
  }

  /** All of the workspace's batches that were made between these times, in seconds. */
  async list(department: string, from: number, to: number): Promise<RemoteBatch[]> {
    const batches: RemoteBatch[] = [];
    const query = { limit: 100, created_after: Math.floor(from) - 1, created_before: Math.ceil(to) + 1 };
    for (let pages = 0; pages < MAX_LIST_PAGES; pages++) {
      const text = await unless([], this.request(department, 'get', '', { ...query, after: batches.at(-1)?.id }));
      const { data, has_more: hasMore } = asObject(JSON.parse(text ?? ''));
      if (!Array.isArray(data)) throw new Error("The upstream's list of batches has no data");
      batches.push(...asArray(data).map(readRemoteBatch));
      if (hasMore !== true) return batches;
    }
    throw new Error("The upstream's list of batches does not end");
  }

  /** The list comes first, since a batch that is asked for by its id brings all its results along. A new one may not be found yet. */
  async find(department: string, id: string, createdAt: number): Promise<RemoteBatch | undefined> {
    const listed = (await this.list(department, createdAt, createdAt)).find((batch) => batch.id === id);
    if (listed && (listed.costNanos !== undefined || !['completed', 'cancelled', 'expired'].includes(listed.status)))
      return listed;
    const text = await unless([404, 410], this.request(department, 'get', `/${encodeURIComponent(id)}`));
    return text === undefined ? listed : readRemoteBatch(JSON.parse(text));
  }

  /** Gives `onRows` each page's rows as JSON text. False if they are not ready yet. */
  async results(department: string, id: string, onRows: (rows: string[]) => Promise<void>): Promise<boolean> {
    const path = `/${encodeURIComponent(id)}`;
    for (let cursor: string | undefined; ;) {
      const page = this.request(department, 'get', `${path}/results`, { limit: 500, cursor });
      // The route for pages is new, and where it is missing the rows come with the batch.
      const orWhole = page.catch((error: unknown) => {
        if (statusOf(error) !== 404 || cursor !== undefined) throw error;
        return this.request(department, 'get', path);
      });
      const members = splitMembers((await unless([409, 503], orWhole)) ?? '{}');
      const rows = members.get('data') ?? members.get('results') ?? 'null';
      if (!rows.startsWith('[')) return false;
      await onRows(splitItems(rows));
      if (members.get('has_more') !== 'true') return true;
      const next: unknown = JSON.parse(members.get('next_cursor') ?? 'null');
      if (!isText(next) || next === cursor) throw new Error("The upstream's results have no next page");
      cursor = next;
    }
  }

  /** Most organisations may not cancel, and a batch may have ended. Neither is an error. */
  async cancel(department: string, id: string): Promise<void> {
    await unless([403, 404, 409], this.request(department, 'post', `/${encodeURIComponent(id)}/cancel`));
  }

  async remove(department: string, id: string): Promise<void> {
    await unless([404, 410], this.request(department, 'delete', `/${encodeURIComponent(id)}`));
  }

  private async request(
    department: string,
    method: 'get' | 'post' | 'delete',
    path: string,
    query?: JsonObject,
  ): Promise<string> {
    const options = { query, signal: AbortSignal.timeout(this.requestLimitMs) };
    return (await this.client.openRouterFor(department)[method](`/batches${path}`, options).asResponse()).text();
  }
}
