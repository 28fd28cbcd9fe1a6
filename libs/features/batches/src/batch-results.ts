import { Injectable } from '@nestjs/common';
import {
  contentErased,
  directReasonView,
  errorBody,
  fault,
  type Fault,
  formatUsd,
  type JobStatus,
  joinMembers,
  type Nanos,
  PART,
} from '@sluice/contracts';
import { awaitedLater, Database, statement } from '@sluice/database';
import { messagesErrorBody } from '@sluice/endpoints';
import { groupJobIdSql } from '@sluice/jobs';

const PAGE_LINES = 500;
const PAGE_BYTES = 4 * 2 ** 20;

/** What a line gets when its batch ends before it has run. */
export const NOT_RUN = {
  cancelled: fault(499, 'batch_cancelled', 'The batch was cancelled before this request could run.'),
  expired: fault(504, 'batch_expired', 'The batch expired before this request could run.'),
  failed: fault(500, 'batch_failed', 'The batch failed before this request could run.'),
};

interface LineRow {
  number: number;
  customId: string;
  jobId: string;
  /** Null if the line never became a job. */
  status: JobStatus | null;
  error: string | null;
  lane: string | null;
  directReason: string | null;
  /** The result, or for a retry the request. */
  text: string | null;
  costNanos: Nanos | null;
}

type Selection = 'succeeded' | 'failed' | 'ended' | 'to_retry';

/** A page ends early at a size, so that large answers cannot fill the memory. Sizes are known without reading them. */
const READ_PAGE = statement<LineRow>(
  'read_batch_page',
  `SELECT number, "customId", "jobId", status, error, text, lane, "directReason",
     CASE WHEN $selection = 'ended' THEN (SELECT sum(cost_nanos)::bigint FROM attempts WHERE job_id = "jobId" AND kind <> 'shadow') END AS "costNanos"
   FROM (
     SELECT *, sum(coalesce(octet_length(text), 0)) OVER (ORDER BY number ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS bytes_before
     FROM (
       SELECT l.number, l.custom_id AS "customId", ${groupJobIdSql('$id', 'l.number')} AS "jobId", j.status, j.error, CASE WHEN j.status IS NOT NULL AND l.reuse_of IS NULL THEN l.lane END AS lane, j.direct_reason AS "directReason",
         CASE WHEN $selection = 'to_retry' THEN l.request WHEN $selection <> 'failed' THEN r.result END AS text
       FROM batch_lines l LEFT JOIN LATERAL (SELECT id, status, error, direct_reason FROM all_jobs WHERE id = ${groupJobIdSql('$id', 'l.number')} OFFSET 0) j ON true
       LEFT JOIN LATERAL (SELECT result FROM job_results WHERE id = j.id OFFSET 0) r ON true
       WHERE l.batch_id = $id AND l.number > $last AND l.number <= $last + ${PAGE_LINES}
     ) line
   ) page
   WHERE coalesce(bytes_before, 0) < ${PAGE_BYTES} ORDER BY number`,
);

export interface ResultSource {
  id: string;
  endpoint: string;
  /** The final status that the batch has, or is about to get. */
  outcome: string | null;
  totalLines: number;
  erased: number;
  erasing: number;
}

function assertKept({ erased, erasing }: ResultSource, part: 'prompt' | 'result'): void {
  if ((erased | erasing) & (PART[part] | PART.record)) throw contentErased(`Each ${part} of the batch`);
}

/** Valid JSON has line breaks only as whitespace. */
function oneLine(json: string): string {
  return json.replace(/[\r\n]+/g, ' ');
}

/** A line in OpenAI's format: an HTTP failure is a response, and only a request that never ran has an `error`. */
function resultMembers(row: LineRow, { outcome }: ResultSource): [string, string][] {
  const ownFailure = row.error === null ? undefined : (JSON.parse(row.error) as Fault);
  const failure = ownFailure ?? NOT_RUN[outcome === 'expired' || outcome === 'failed' ? outcome : 'cancelled'];
  const response = (status: number, body: string): string =>
    `{"status_code":${status},"request_id":"${row.jobId}","body":${body}}`;
  let answer = { response: 'null', error: JSON.stringify({ code: failure.code, message: failure.message }) };
  if (row.status === 'succeeded') answer = { response: response(200, oneLine(row.text ?? 'null')), error: 'null' };
  if (row.status === 'failed')
    answer = { response: response(failure.status, JSON.stringify(errorBody(failure))), error: 'null' };
  return [
    ['id', `"${row.jobId.replace('line_', 'batch_req_')}"`],
    ['custom_id', row.customId],
    ...Object.entries(answer),
    ...(row.lane === null ? [] : laneMembers(row)),
  ];
}

function laneMembers({ directReason }: LineRow): [string, string][] {
  return [
    ['lane', directReason === null ? '"economy"' : '"direct"'],
    ['direct_reason', JSON.stringify(directReasonView(directReason))],
  ];
}

/** A line's `result` in Anthropic's format. */
function messageResult({ status, text, error }: LineRow, { outcome }: ResultSource): string {
  if (status === 'succeeded') return `{"type":"succeeded","message":${oneLine(text ?? 'null')}}`;
  if (status === 'failed' && error !== null)
    return JSON.stringify({ type: 'errored', error: messagesErrorBody('openai', JSON.parse(error) as Fault) });
  return JSON.stringify({ type: outcome === 'expired' ? 'expired' : 'canceled' });
}

/** Streams a batch's lines as JSONL, in input order. */
@Injectable()
export class BatchResults {
  constructor(private readonly database: Database) {}

  output(batch: ResultSource): AsyncGenerator<Buffer> {
    return this.stream(batch, 'succeeded', 0, (row) => row.status === 'succeeded' && resultMembers(row, batch));
  }

  errors(batch: ResultSource): AsyncGenerator<Buffer> {
    return this.stream(batch, 'failed', 0, (row) => row.status !== 'succeeded' && resultMembers(row, batch));
  }

  /** The answers of each try in turn, and then what has failed in the latest. An `index` is a place in its own try. */
  overall(all: ResultSource[]): AsyncGenerator<Buffer> {
    const tries = all.filter(({ totalLines }) => totalLines > 0);
    const parts = tries.map((batch) => this.soFar(batch, 0, batch !== tries.at(-1)));
    return (async function* () {
      for (const part of parts) yield* part;
    })();
  }

  /** Every line that has ended so far, with its place and its cost. */
  soFar(batch: ResultSource, after: number, onlyAnswers = false): AsyncGenerator<Buffer> {
    assertKept(batch, 'result');
    return this.stream(batch, 'ended', after, (row) => {
      const hasEnded = row.status === null ? batch.outcome !== null : row.status === 'succeeded' || row.error !== null;
      return (
        hasEnded &&
        (!onlyAnswers || row.status === 'succeeded') && [
          ...resultMembers(row, batch),
          ['index', String(row.number)],
          ['cost_usd', `"${formatUsd(row.costNanos ?? 0n)}"`],
        ]
      );
    });
  }

  /** For a batch that has ended. */
  asMessages(batch: ResultSource): AsyncGenerator<Buffer> {
    assertKept(batch, 'result');
    return this.stream(batch, 'ended', 0, (row) => [
      ['custom_id', row.customId],
      ['result', messageResult(row, batch)],
    ]);
  }

  /** An input file of the lines that did not succeed. */
  toRetry(batch: ResultSource): AsyncGenerator<Buffer> {
    assertKept(batch, 'prompt');
    return this.stream(batch, 'to_retry', 0, ({ status, customId, text }) => {
      return (
        status !== 'succeeded' && [
          ['custom_id', customId],
          ['method', '"POST"'],
          ['url', `"${batch.endpoint}"`],
          ['body', text ?? 'null'],
        ]
      );
    });
  }

  private async *stream(
    { id, totalLines }: ResultSource,
    selection: Selection,
    after: number,
    membersOf: (row: LineRow) => [string, string][] | false,
  ): AsyncGenerator<Buffer> {
    const readAfter = (last: number | undefined): Promise<LineRow[]> | undefined =>
      last !== undefined && last < totalLines
        ? awaitedLater(this.database.query(READ_PAGE, { id, last, selection }))
        : undefined;
    for (let reading = readAfter(after); reading;) {
      const rows = await reading;
      // Postgres reads the next page while this one is used.
      reading = readAfter(rows.at(-1)?.number);
      // Erased while it was being read. Failing is better than a download that looks whole.
      const isLost = ({ status, text }: LineRow): boolean =>
        selection === 'to_retry' ? text === '' : selection === 'ended' && status === 'succeeded' && text === null;
      if (rows.some(isLost)) throw contentErased('The content of the batch');
      const lines = rows.map(membersOf).filter((members) => members !== false);
      yield Buffer.from(lines.map((members) => `${joinMembers(members)}\n`).join(''));
    }
  }
}
