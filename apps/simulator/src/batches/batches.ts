import type { ServerResponse } from 'node:http';
import type { Catalogue } from '../catalogue/catalogue.js';
import { Refusal } from '../faults.js';
import { remainingUsd } from '../keys.js';
import { invalid } from '../requests/request.js';
import { Batch, type Surroundings } from './batch.js';
import { readOrder } from './order.js';

const ADVANCE_EVERY_MS = 50;
const MAX_PAGE_LENGTH = 4 * 2 ** 20;

/**
 * A way for one submission to go wrong: the connection drops before or after the batch is accepted, an HTTP error is
 * answered, or the batch expires halfway.
 */
export type SubmissionFault = 'lost_request' | 'lost_reply' | 'expires' | { status: number };

export interface BatchRequest {
  method: string;
  /** What follows `/batches`. */
  path: string;
  query: URLSearchParams;
  key: string;
  text: string;
}

function limitIn(query: URLSearchParams, byDefault: number, most: number): number {
  const limit = Number(query.get('limit') ?? byDefault);
  if (!(limit >= 1 && limit <= most)) throw invalid(`limit must be from 1 to ${most}`);
  return limit;
}

/** OpenRouter's batch service. All keys share one workspace. */
export class Batches {
  /** Oldest first, and deleted ones too. */
  readonly all: Batch[] = [];
  readonly faults: SubmissionFault[] = [];
  /** Awaited when a submission has arrived, and again when it has been accepted. */
  onSubmission: ((moment: 'arrived' | 'accepted') => unknown) | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly world: Surroundings,
  ) {}

  stop(): void {
    clearInterval(this.timer);
  }

  async serve(request: BatchRequest, response: ServerResponse): Promise<void> {
    const isSubmission = request.method === 'POST' && request.path === '';
    const json = isSubmission ? await this.submit(request) : this.answer(request);
    if (json === undefined) response.destroy();
    else response.writeHead(isSubmission ? 202 : 200, { 'content-type': 'application/json' }).end(json);
  }

  private get open(): Batch[] {
    return this.all.filter(({ endedAtMs }) => endedAtMs === undefined);
  }

  /** A new batch is not found at first. */
  private get visible(): Batch[] {
    const { batchLagMs } = this.world.settings;
    return this.all.filter(({ isDeleted, createdAtMs }) => !isDeleted && Date.now() >= createdAtMs + batchLagMs);
  }

  private async submit({ text, key }: BatchRequest): Promise<string | undefined> {
    await this.onSubmission?.('arrived');
    const { settings, bill } = this.world;
    const fault = this.faults.shift();
    if (fault === 'lost_request') return undefined;
    if (typeof fault === 'object') throw new Refusal(fault);
    const batch = new Batch(readOrder(text, this.catalogue, settings), key);
    if (remainingUsd(key, bill, settings) === 0)
      throw new Refusal({ status: 402, message: 'The estimate exceeds the balance' });
    if (this.open.length >= settings.maxOpenBatches)
      throw new Refusal({ status: 429, message: `An account may have ${settings.maxOpenBatches} unfinished batches` });
    if (fault === 'expires') batch.doom = 'expired';
    this.all.push(batch);
    const json = JSON.stringify(batch.listing());
    this.timer ??= setInterval(() => this.open.forEach((one) => one.advance(this.world)), ADVANCE_EVERY_MS).unref();
    await this.onSubmission?.('accepted');
    return fault === 'lost_reply' ? undefined : json;
  }

  private answer({ method, path, query }: BatchRequest): string {
    if (method === 'GET' && path === '') return this.list(query);
    const [, id, action = ''] = path.split('/');
    const { settings } = this.world;
    const batch = this.visible.find((candidate) => candidate.id === id);
    const route = `${method} ${action}`;
    if (batch && route === 'GET ') {
      const results = batch.hasResults(settings) ? `[${batch.rows.map(({ json }) => json).join()}]` : 'null';
      return JSON.stringify(batch.listing()).replace('"results":null', () => `"results":${results}`);
    }
    if (batch && route === 'GET results' && settings.pagesResults) return this.page(batch, query);
    if (batch && route === 'POST cancel') {
      if (!settings.cancelsBatches) throw new Refusal({ status: 403, message: 'Cancelling is not enabled' });
      if (batch.endedAtMs) throw new Refusal({ status: 409, message: 'The batch has ended' });
      batch.doom = 'cancelled';
      return JSON.stringify(batch.listing());
    }
    if (!batch || route !== 'DELETE ') throw new Refusal({ status: 404, message: 'Not found' });
    if (!batch.endedAtMs) throw new Refusal({ status: 409, message: 'The batch has not ended' });
    if (!settings.deletesBatches) throw new Refusal({ status: 503, message: 'Try again later' });
    batch.isDeleted = true;
    for (const row of batch.rows) row.json = '';
    return JSON.stringify({ id, object: 'batch', deletion: { openrouter: 'deleted' } });
  }

  private list(query: URLSearchParams): string {
    const statuses = query.getAll('status');
    if (statuses.some((status) => status === 'finalizing' || status === 'cancelling')) throw invalid('No such status');
    const [from, to] = [Number(query.get('created_after')), Number(query.get('created_before') ?? Infinity)];
    const newestFirst = this.visible.reverse();
    const matching = newestFirst
      .slice(newestFirst.findIndex(({ id }) => id === query.get('after')) + 1)
      .filter((batch) => {
        const seconds = Math.floor(batch.createdAtMs / 1000);
        return seconds > from && seconds < to && (statuses.length === 0 || statuses.includes(batch.status));
      });
    const page = matching.slice(0, limitIn(query, 20, 100));
    return JSON.stringify({
      object: 'list',
      data: page.map((batch) => batch.listing()),
      first_id: page[0]?.id ?? null,
      last_id: page.at(-1)?.id ?? null,
      has_more: matching.length > page.length,
    });
  }

  private page(batch: Batch, query: URLSearchParams): string {
    if (!batch.hasResults(this.world.settings)) throw new Refusal({ status: 409, message: 'The batch is not settled' });
    const [owner, start = '0'] = (query.get('cursor') ?? batch.id).split('@');
    if (owner !== batch.id) throw invalid("The cursor is another batch's");
    let length = 0;
    const rows = batch.rows
      .slice(Number(start), Number(start) + limitIn(query, 100, 1000))
      .filter(({ json }, index) => (length += json.length) <= MAX_PAGE_LENGTH || index === 0);
    const end = Number(start) + rows.length;
    const rest = {
      has_more: end < batch.rows.length,
      next_cursor: end < batch.rows.length ? `${batch.id}@${end}` : null,
    };
    return `{"object":"list","data":[${rows.map(({ json }) => json).join()}],${JSON.stringify(rest).slice(1)}`;
  }
}
