import { Injectable } from '@nestjs/common';
import { type JsonObject, type Nanos, OPENROUTER } from '@sluice/contracts';
import { RowSet, statement, type Transaction } from '@sluice/database';
import type { Claim, Detachment } from '@sluice/jobs';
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

/** Its texts are JSON. */
interface NewLine extends Detachment {
  destination: string;
  details: string;
  body: string;
  likelyNanos: Nanos;
}

interface Granted {
  claim: Claim;
  job: { id: string; attempt: number; pool: string };
}

const LINES = new RowSet<Granted & { line: NewLine }>({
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
  `INSERT INTO away_lines (${LINES.names}, flow) SELECT *, (SELECT flow FROM open_jobs WHERE id = job_id) FROM ${LINES.as('line')}`,
);

/** From then on a line needs no worker. */
function store(transaction: Transaction, granted: Granted[]): void {
  const lines = granted.map(({ claim, job }) => ({ claim, job, line: claim.detachment as NewLine }));
  transaction.send(ADD, LINES.values(lines));
}

/** Makes the lines that are stored in the transaction that takes their holds. */
@Injectable()
export class Departures {
  constructor(private readonly keys: UpstreamKeys) {}

  lineFor({ routing, model, provider, body, likelyNanos, details }: Departure): Detachment {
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
    const line: NewLine = {
      store,
      body,
      likelyNanos,
      destination: JSON.stringify(destination),
      details: JSON.stringify(details),
    };
    return line;
  }
}
