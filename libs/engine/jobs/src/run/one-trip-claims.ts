import { Injectable } from '@nestjs/common';
import { Ledger, Standings } from '@sluice/budgets';
import { Settings } from '@sluice/config';
import {
  awaitedLater,
  byKeySql,
  Database,
  presumeSql,
  RowSet,
  statement,
  unlessPresumedWrongly,
} from '@sluice/database';
import { NEW_ATTEMPTS } from '../state/attempt-rows.js';
import { ITS_JOB_SQL, OPEN_STATE_SQL, stateOf, type StateRow } from '../state/job-rows.js';
import { NO_MONEY_AHEAD_SQL } from '../wait/gates/holds.js';
import { attemptOf, bidOf, type Claimed, claimedOf, type PendingClaim } from './claim-rules.js';
import { refusedPayersSql } from './payers.js';

const TICKETS = new RowSet<PendingClaim, 'tickets'>(
  {
    id: ['text', ({ claim }) => claim.ticket.jobId],
    ticket: ['int', ({ claim }) => claim.ticket.number],
    claim_id: ['text', 'claimId'],
    traceparent: ['text', ({ claim }) => claim.payer.groupId && claim.traceparent],
  },
  'tickets',
);

const AS_GIVEN = NEW_ATTEMPTS.namesBut('number');

/** The attempts are in the order of the tickets, so each finds its number by its place. */
const START = statement<StateRow>(
  'start_jobs',
  `WITH started AS (
     UPDATE open_jobs o SET status = 'running', gate = NULL, need = NULL, passes = NULL, attempt = greatest(attempt, side_attempt) + 1,
       claim_id = t.claim_id, traceparent = coalesce(o.traceparent, t.traceparent)
     FROM (SELECT * FROM ${TICKETS.as('given', 'place')} ORDER BY id) t
     WHERE ${byKeySql('o.id', 't.id')} AND o.ticket = t.ticket AND status || '' = 'queued' RETURNING o.*, place
   ), opened AS (
     INSERT INTO open_attempts (${AS_GIVEN}, number, day, lease_expires_at)
     SELECT ${AS_GIVEN}, (SELECT array_agg(attempt ORDER BY place) FROM started)[place], $day, now() + $leaseMs * interval '1 ms'
     FROM ${NEW_ATTEMPTS.as('new', 'place')}
   )
   SELECT ${OPEN_STATE_SQL} FROM started s ${ITS_JOB_SQL}
   WHERE ${presumeSql(
     `(SELECT count(*) FROM started) = cardinality(${TICKETS.array('id')})
      AND NOT EXISTS (${refusedPayersSql(NEW_ATTEMPTS.someAs('new', 'key_id', 'department'))}) AND ${NO_MONEY_AHEAD_SQL}`,
   )}`,
);

/** Grants plain claims in one round trip, so that no budget stays locked while this process thinks. It can only say yes, and only to all. */
@Injectable()
export class OneTripClaims {
  constructor(
    private readonly database: Database,
    private readonly ledger: Ledger,
    private readonly standings: Standings,
    private readonly settings: Settings,
  ) {}

  /** Undefined if there is any doubt. Nothing has then changed. */
  async grant(pending: PendingClaim[]): Promise<(Claimed | undefined)[] | undefined> {
    const calendar = this.standings.today();
    const { day } = calendar;
    const attempts = pending.map(({ claim }) => attemptOf(claim, claim.payer, 0));
    const values = {
      ...TICKETS.values(pending),
      ...NEW_ATTEMPTS.values(attempts),
      day,
      leaseMs: this.settings.leaseMs,
    };
    const sent = await unlessPresumedWrongly(
      this.database.transaction((transaction) => {
        // The rows are not waited for inside, so that all shares one round trip with the commit.
        const rows = awaitedLater(transaction.query(START, values));
        this.ledger.holdAll(
          transaction,
          pending.map(({ claim }) => bidOf(claim, claim.payer)),
          calendar,
        );
        return { rows };
      }),
    );
    if (!sent) return undefined;
    const jobs = new Map((await sent.rows).map((row) => [row.id, stateOf(row)]));
    return pending.map(({ claim }) => {
      const job = jobs.get(claim.ticket.jobId);
      return job && claimedOf(job, claim, day);
    });
  }
}
