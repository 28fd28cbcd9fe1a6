import { Injectable } from '@nestjs/common';
import {
  ApiError,
  asArray,
  asObject,
  isText,
  notFound,
  PART,
  type Reach,
  type ResponseState,
  toLabel,
} from '@sluice/contracts';
import { Database, RowSet, statement, type Transaction } from '@sluice/database';
import { type EndedJob, Features, JobQueries, type StoredJob } from '@sluice/jobs';
import { Outbox, type WebhookEvent } from '@sluice/notify/webhooks';
import { responseIdOf, type StoredResponse } from './response-view.js';

const MAX_INDEXED_ITEMS = 1000;

const IDS = new RowSet<{ id: string; job: { id: string; user: string } }>({
  job_id: ['text', ({ job }) => job.id],
  id: ['text', 'id'],
  user_slug: ['text', ({ job }) => job.user],
});

const ADD_IDS = statement(
  'add_response_ids',
  `INSERT INTO response_ids (${IDS.names}) SELECT * FROM ${IDS.as('new')} ON CONFLICT DO NOTHING`,
);

/** An answer from the cache has the ids of the call that paid for it, which may be a colleague's. */
const COPY_IDS = statement(
  'copy_response_ids',
  'INSERT INTO response_ids (job_id, id, user_slug) SELECT $id, id, $user FROM response_ids WHERE job_id = $resultOf ON CONFLICT DO NOTHING',
);

const FIND_JOBS = statement<{ id: string; jobId: string }>(
  'find_response_jobs',
  'SELECT id, max(job_id) AS "jobId" FROM response_ids WHERE user_slug = $user AND id = ANY($ids::text[]) GROUP BY id',
);

const ERASE = statement(
  'erase_responses',
  `WITH ids AS (DELETE FROM response_ids WHERE job_id = ANY($ids::text[])) DELETE FROM response_events WHERE job_id = ANY($ids::text[])`,
);

export function stateIn(json: string | null | undefined): ResponseState | undefined {
  return json ? (JSON.parse(json) as ResponseState) : undefined;
}

/** Undefined if the job is no stored response, or no longer one. */
export function asResponse(job: StoredJob): StoredResponse | undefined {
  const state = stateIn(job.responseState);
  return state?.isStored && !job.summary.result_erased ? { ...job, state } : undefined;
}

function isStorable(id: unknown): id is string {
  return isText(id) && toLabel(id) === id;
}

function idsOf({ move }: EndedJob): string[] {
  if (move.to !== 'succeeded' || move.result === undefined) return [];
  const { id, output } = asObject(JSON.parse(move.result));
  return [
    id,
    ...asArray(output)
      .slice(0, MAX_INDEXED_ITEMS)
      .map((item) => asObject(item).id),
  ].filter(isStorable);
}

function keepIds(transaction: Transaction, ended: EndedJob[]): void {
  const stored = ended.filter(({ job }) => stateIn(job.responseState)?.isStored);
  const rows = stored.flatMap((one) => idsOf(one).map((id) => ({ id, job: one.job })));
  if (rows.length > 0) transaction.send(ADD_IDS, IDS.values(rows));
  for (const { job, move } of stored)
    if ('resultOf' in move) transaction.send(COPY_IDS, { id: job.id, user: job.user, resultOf: move.resultOf });
}

function statusOf({ move }: EndedJob): string {
  if (move.to !== 'succeeded') return move.to === 'cancelled' ? 'cancelled' : 'failed';
  const { status } = asObject(JSON.parse(move.result ?? '{}'));
  return status === 'incomplete' || status === 'failed' ? status : 'completed';
}

/** As at OpenAI, only a background response has one. */
function eventOf(ended: EndedJob): WebhookEvent[] {
  const { job } = ended;
  if (job.replyTo !== null || !stateIn(job.responseState)?.isBackground) return [];
  const data = { id: responseIdOf(job.id) };
  return [{ type: `response.${statusOf(ended)}`, data, users: [job.user], work: job, traceparent: job.traceparent }];
}

function eraseIds(transaction: Transaction, ids: string[], parts: number): void {
  if (parts & PART.result) transaction.send(ERASE, { ids });
}

/** Finds responses again. Each is a job, so it is kept, and erased, as that is. */
@Injectable()
export class StoredResponses {
  constructor(
    private readonly database: Database,
    private readonly queries: JobQueries,
    features: Features,
    outbox: Outbox,
  ) {
    const onEnded = (transaction: Transaction, ended: EndedJob[]): void => {
      keepIds(transaction, ended);
      outbox.add(transaction, ended.flatMap(eventOf));
    };
    features.join('responses', { onEnded, onErased: eraseIds });
  }

  /** By the id that its caller was given: the upstream's, or one made from its job's. */
  async find(id: string, user: string, reach: Reach): Promise<StoredResponse | undefined> {
    return this.ofJob(await this.jobOf(id, user), reach);
  }

  async jobOf(id: string, user: string): Promise<string> {
    return (await this.jobsOf([id], user)).get(id) ?? id.replace(/^resp_/, 'job_');
  }

  async ofJob(jobId: string, reach: Reach): Promise<StoredResponse | undefined> {
    const job = await this.queries.get(jobId, reach).catch((error: unknown) => {
      if (!(error instanceof ApiError)) throw error;
    });
    return job ? asResponse(job) : undefined;
  }

  async get(id: string, user: string, reach: Reach): Promise<StoredResponse> {
    const response = await this.find(id, user, reach);
    if (!response) throw notFound('response', id);
    return response;
  }

  /** The jobs of the user's responses, or items, with these ids. */
  async jobsOf(ids: string[], user: string): Promise<Map<string, string>> {
    const rows = await this.database.query(FIND_JOBS, { user, ids: ids.filter(isStorable) });
    return new Map(rows.map(({ id, jobId }) => [id, jobId]));
  }
}
