import { Injectable } from '@nestjs/common';
import { type JsonObject, type Nanos, OPENROUTER } from '@sluice/contracts';
import { RowSet, statement } from '@sluice/database';
import { type Claim, Claims, type NewLine } from '@sluice/jobs';
import type { Routing } from '@sluice/routing';
import { UpstreamKeys } from '@sluice/upstream';
import { hash } from 'node:crypto';
import type { LineDetails } from './away-lines.js';
import type { Destination } from './upstream-batch.js';

export interface Departure {
  routing: Routing;
  model: string;
  provider: JsonObject | undefined;
  /** JSON text, as the upstream is to get it. */
  body: string;
  likelyNanos: Nanos;
  details: LineDetails;
}

interface ClaimedLine {
  claim: Claim;
  line: NewLine;
  job: { id: string; attempt: number; pool: string };
}

const LINES = new RowSet<ClaimedLine>({
  job_id: ['text', ({ job }) => job.id],
  attempt: ['int', ({ job }) => job.attempt],
  pool: ['text', ({ job }) => job.pool],
  group_id: ['text', ({ claim }) => claim.payer.groupId],
  user_slug: ['text', ({ claim }) => claim.payer.user],
  hold_nanos: ['bigint', ({ claim }) => claim.holdNanos],
  likely_nanos: ['bigint', ({ line }) => line.likelyNanos],
  bytes: ['int', ({ line }) => Buffer.byteLength(line.body)],
  destination: ['text', ({ line }) => line.destination],
  details: ['text', ({ line }) => line.details],
  body: ['text', ({ line }) => line.body],
});

const ADD = statement(
  'add_away_lines',
  `INSERT INTO away_lines (${LINES.names}, flow) SELECT *, (SELECT flow FROM jobs WHERE id = job_id) FROM ${LINES.as('line')}`,
);

/** Stores a line in the transaction that takes its hold. From then on it needs no worker. */
@Injectable()
export class Departures {
  constructor(
    claims: Claims,
    private readonly keys: UpstreamKeys,
  ) {
    claims.onAway((transaction, granted) => {
      const rows = granted.map(({ claim, job }) => {
        const { line } = claim;
        if (!line) throw new Error('A claim for an upstream batch has no line.');
        return { claim, job, line };
      });
      transaction.send(ADD, LINES.values(rows));
    });
  }

  lineFor({ routing, model, provider, body, likelyNanos, details }: Departure): NewLine {
    const { caller, endpoint, request } = routing;
    const hasOwnKey = this.keys.accountOf(OPENROUTER, caller.department) !== OPENROUTER;
    const destination: Destination = {
      department: hasOwnKey ? caller.department : '',
      endpoint,
      model,
      provider,
      format: /^~?google\//.test(model)
        ? hash('sha256', JSON.stringify([request.response_format, request.text]))
        : undefined,
    };
    return { body, likelyNanos, destination: JSON.stringify(destination), details: JSON.stringify(details) };
  }
}
