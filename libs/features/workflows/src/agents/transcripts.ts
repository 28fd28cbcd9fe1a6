import { Injectable } from '@nestjs/common';
import {
  badRequest,
  notFound,
  quote,
  stringifyWith,
  toList,
  type TranscriptEntry,
  type TranscriptQuery,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { LargeReads } from '@sluice/runtime';
import { detailsIn, partsOf } from '../state/run-items.js';
import type { RunRow } from '../state/run-row.js';
import { statesIn } from '../state/step-states.js';
import { kindOfPart, turnOfPart } from './parts.js';

const PAGE_BYTES = 4 * 2 ** 20;

interface PartRow {
  round: number;
  isOpen: boolean;
  isAsking: boolean;
  jobId: string | null;
  answeredBy: string | null;
  details: string | null;
  error: string | null;
  value: string | null;
  hasMore: boolean;
}

const READ = statement<PartRow>(
  'read_agent_transcript',
  `SELECT round, state = 'open' AS "isOpen", deadline IS NOT NULL AND value IS NULL AS "isAsking", job_id AS "jobId", answered_by AS "answeredBy",
     details, error, value, has_more AS "hasMore"
   FROM (
     SELECT *, sum(size) OVER by_round - size AS bytes_before, lead(round) OVER by_round IS NOT NULL AS has_more FROM (
       SELECT *, coalesce(octet_length(value), 0) + coalesce(octet_length(details), 0) AS size FROM run_items
       WHERE run_id = $runId AND step = $parts AND item = $item AND round > $after ORDER BY round LIMIT $limit::int + 1
     ) parts WINDOW by_round AS (ORDER BY round)
   ) page WHERE bytes_before < ${PAGE_BYTES} ORDER BY round LIMIT $limit`,
);

function statusOf({ isOpen, isAsking, error }: PartRow, { finishedAt }: RunRow): TranscriptEntry['status'] {
  if (!isOpen) return error === null ? 'succeeded' : 'failed';
  return finishedAt ? 'cancelled' : isAsking ? 'waiting_for_input' : 'running';
}

function entryOf(row: PartRow, run: RunRow): Omit<TranscriptEntry, 'value'> {
  const { round, jobId, answeredBy, details, error } = row;
  const { call } = detailsIn(details);
  return {
    ...{ id: String(round), kind: kindOfPart(round), turn: turnOfPart(round) + 1, status: statusOf(row, run) },
    ...{ job_id: jobId, tool: call?.name ?? null, args: call?.args ?? null, answered_by: answeredBy },
    error: JSON.parse(error ?? 'null') as TranscriptEntry['error'],
  };
}

/** Shows what an agent has done. */
@Injectable()
export class Transcripts {
  constructor(
    private readonly database: Database,
    private readonly largeReads: LargeReads,
  ) {}

  /** A page of its turns, approvals and tool calls, as JSON text. */
  async page(run: RunRow, name: string, { index: item, after = '-1', limit }: TranscriptQuery): Promise<string> {
    const state = statesIn(run.steps).get(name);
    if (!state) throw notFound('step', name);
    if (state.kind !== 'agent')
      throw badRequest('invalid_request', `${quote(name)} is no agent, so it has no transcript.`);
    const values = { runId: run.id, parts: partsOf(name), item, after: Number(after), limit };
    const rows = await this.largeReads.inTurn(run, () => this.database.query(READ, values));
    const { data, ...list } = toList(rows.map((row) => entryOf(row, run)));
    const entries = data.map((entry, at) => stringifyWith(entry, 'value', rows[at]?.value ?? null));
    return stringifyWith({ ...list, has_more: rows.at(-1)?.hasMore ?? false }, 'data', `[${entries.join()}]`);
  }
}
