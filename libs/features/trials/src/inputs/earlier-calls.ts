import { Injectable } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { EarlierAnswers } from '@sluice/jobs';
import type { Asker, Request } from './row-requests.js';

/**
 * The latest of a request's jobs in a trial, if the model had its say: in an answer of any kind, a refusal of the
 * request, or by being too slow. An outage or a budget is no such thing.
 */
const FIND_TRIED = statement<{ digest: string; jobId: string }>(
  'find_tried_requests',
  `SELECT wanted.digest, e.id AS "jobId" FROM unnest($digests::text[]) AS wanted(digest) CROSS JOIN LATERAL (
     SELECT e.id FROM (SELECT id FROM jobs WHERE digest = wanted.digest COLLATE "C" AND starts_with(id, 'trial_') ORDER BY id DESC LIMIT 10) j
     CROSS JOIN LATERAL (SELECT * FROM ended_jobs WHERE id = j.id OFFSET 0) e
     WHERE e.erased = 0 AND e.user_slug = $user AND (e.department = ANY($departments::text[]) OR e.key_id = $keyId)
       AND (SELECT erasing = 0 FROM groups WHERE id = e.group_id)
       AND (status IN ('succeeded', 'expired') OR status = 'failed' AND error ~ '"(code|sluice_code)":"(upstream_rejected|invalid_output|output_cut_off|upstream_empty_answer)"')
     ORDER BY e.id DESC LIMIT 1
   ) e`,
);

/** Finds the jobs whose outcomes a trial can take. Taking only the good ones would give a model a second try at each mistake. */
@Injectable()
export class EarlierCalls {
  constructor(
    private readonly database: Database,
    private readonly answers: EarlierAnswers,
  ) {}

  async of(requests: Request[], { design, reach }: Asker): Promise<Map<Request, string>> {
    const wanted = (design.reuse ? requests : []).flatMap((one) => {
      const { digest, request, endpoint } = one.job;
      return digest === undefined ? [] : [{ one, digest, request, endpoint, sampleKey: '' }];
    });
    if (wanted.length === 0) return new Map();
    const { user, departments, ownWork } = reach;
    const digests = wanted.map(({ digest }) => digest);
    const rows = await this.database.query(FIND_TRIED, { digests, user, departments, keyId: ownWork.keyId });
    const tried = new Map(rows.map(({ digest, jobId }) => [digest, jobId]));
    const found = new Map<Request, string>();
    for (const { one, digest } of wanted) {
      const jobId = tried.get(digest);
      if (jobId !== undefined) found.set(one, jobId);
    }
    const others = wanted.filter(({ one }) => !found.has(one));
    for (const [endpoint, own] of Map.groupBy(others, (one) => one.endpoint))
      for (const [{ one }, { jobId }] of await this.answers.find(own, { endpoint, reach, takesAny: true }))
        found.set(one, jobId);
    return found;
  }
}
