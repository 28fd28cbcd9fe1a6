import { Injectable } from '@nestjs/common';
import {
  type Caller,
  canonicalJson,
  type Endpoint,
  type InferenceRequest,
  type KeyReach,
  PART,
  shapingHeaders,
  withMembers,
} from '@sluice/contracts';
import { Database, RowSet, statement } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import { OutputValidation } from '@sluice/prompts/validation';
import { yieldIfDue } from '@sluice/runtime';
import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { groupJobIdSql, groupSql } from '../state/groups.js';
import type { NewJob } from '../state/new-job.js';
import { JobContents } from './reading/job-contents.js';

/** One request can have been sent half a million times. */
const MOST_CANDIDATES = 50;
const SMALL_RESULT_BYTES = 16_384;
const PAGE_REQUESTS = 500;

/** A request for which an earlier answer would do. */
export interface Wanted {
  digest: string;
  request: string;
  /** The job with this idempotency key may answer it, even if no other may. */
  sampleKey: string;
}

export interface EarlierAnswer {
  jobId: string;
  isOfSample: boolean;
  bytes: number;
}

export interface Search {
  endpoint: Endpoint;
  reach: KeyReach;
  /** Otherwise only the jobs of a sample count. */
  takesAny: boolean;
  /** The batch that asks. Only those before it count. */
  batchId?: string;
}

/** Its result is null if it is too large to be read with others. */
interface Unchecked {
  id: string;
  department: string;
  user: string;
  result: string | null;
}

const WANTED = new RowSet<Wanted>({ digest: ['text', 'digest'], sample_key: ['text', 'sampleKey'] });

const LOST_RESULT = PART.result | PART.record;

/** A sample's answer is preferred, then one that has been checked, and then the latest. */
const FIND = statement<{
  place: number;
  jobId: string;
  isOfSample: boolean;
  isChecked: boolean;
  bytes: number;
  result: string | null;
}>(
  'find_earlier_answers',
  `SELECT place::int, found.* FROM (SELECT *, row_number() OVER () - 1 AS place FROM ${WANTED.as('given')}) wanted CROSS JOIN LATERAL (
     SELECT j.id AS "jobId", (j.idempotency_key = wanted.sample_key) IS TRUE AS "isOfSample", j.validate_output IS TRUE AS "isChecked", octet_length(r.result) AS bytes,
       CASE WHEN j.validate_output IS NULL AND octet_length(r.result) <= ${SMALL_RESULT_BYTES} THEN r.result END AS result
     FROM (
       SELECT id FROM jobs WHERE user_slug = $user AND idempotency_key = wanted.sample_key
       UNION ALL (SELECT id FROM jobs WHERE $takesAny AND digest = wanted.digest COLLATE "C" ORDER BY id DESC LIMIT ${MOST_CANDIDATES})
       UNION ALL (
         SELECT ${groupJobIdSql('batch_id', 'number')} FROM batch_lines
         WHERE $takesAny AND digest = wanted.digest COLLATE "C" AND batch_id < $batchId ORDER BY batch_id DESC LIMIT ${MOST_CANDIDATES}
       )
     ) candidate
     CROSS JOIN LATERAL (SELECT * FROM ended_jobs WHERE id = candidate.id OFFSET 0) e
     CROSS JOIN LATERAL (SELECT id, validate_output, idempotency_key FROM jobs WHERE id = e.id OFFSET 0) j
     CROSS JOIN LATERAL (SELECT result FROM job_results WHERE id = e.id OFFSET 0) r
     WHERE e.status = 'succeeded' AND e.user_slug = $user AND (e.department = ANY($departments::text[]) OR e.key_id = $keyId)
       AND ${groupSql('e.group_id', `g.erasing & ${LOST_RESULT} = 0`, 'true')}
     ORDER BY "isOfSample" DESC, "isChecked" DESC, e.finished_at DESC LIMIT 1
   ) found`,
);

/** Equal for the requests of one user, in one department, that say the same. A medium is erased with its own job, and so has none. */
export function digestOf(
  { endpoint, request }: Pick<NewJob, 'endpoint' | 'request'>,
  { user, department }: Caller,
  headers: string | null | undefined,
): string | undefined {
  if (ADAPTERS[endpoint].media) return undefined;
  const whole = request.includes('"stream')
    ? withMembers(request, { stream: undefined, stream_options: undefined })
    : request;
  const setting = JSON.stringify([user, department, endpoint, shapingHeaders(headers)]);
  return hash('sha256', setting + canonicalJson(whole, { keepInnerOrder: true }), 'base64url').slice(0, 22);
}

/** Finds the usable answers that a user has already paid for. */
@Injectable()
export class EarlierAnswers {
  /** By job. One answer can be wanted by every line of a file. */
  private readonly usable = new LRUCache<string, boolean>({ max: 10_000, ttl: 60_000 });

  constructor(
    private readonly database: Database,
    private readonly contents: JobContents,
    private readonly validation: OutputValidation,
  ) {}

  async find<One extends Wanted>(requests: One[], search: Search): Promise<Map<One, EarlierAnswer>> {
    const { endpoint, reach, takesAny, batchId = 'z' } = search;
    const { user, departments, ownWork } = reach;
    const found = new Map<One, EarlierAnswer>();
    for (let from = 0; from < requests.length; from += PAGE_REQUESTS) {
      const page = requests.slice(from, from + PAGE_REQUESTS);
      const values = { ...WANTED.values(page), user, departments, keyId: ownWork.keyId, takesAny, batchId };
      for (const { place, jobId, isOfSample, isChecked, bytes, result } of await this.database.query(FIND, values)) {
        const wanted = page[place];
        const answer = { id: jobId, department: ownWork.department, user, result };
        if (wanted && (isChecked || (await this.isUsableLately(endpoint, wanted, answer))))
          found.set(wanted, { jobId, isOfSample, bytes });
      }
    }
    return found;
  }

  private async isUsableLately(endpoint: Endpoint, wanted: Wanted, answer: Unchecked): Promise<boolean> {
    const isUsable = this.usable.get(answer.id) ?? (await this.isUsable(endpoint, wanted, answer));
    this.usable.set(answer.id, isUsable);
    return isUsable;
  }

  /** It is copied as it stands, so one that would need a repair does not count. */
  private async isUsable(endpoint: Endpoint, wanted: Wanted, answer: Unchecked): Promise<boolean> {
    if (!ADAPTERS[endpoint].writing) return true;
    await yieldIfDue();
    const result = answer.result ?? (await this.contents.read(answer, 'result'));
    if (result === null) return false;
    const request = JSON.parse(wanted.request) as InferenceRequest;
    const asked = { endpoint, request, caller: answer, validateOutput: true };
    return this.validation.isUsable(asked, result);
  }
}
