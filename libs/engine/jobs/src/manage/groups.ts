import { Injectable } from '@nestjs/common';
import { addCap, Budgets, capOf } from '@sluice/budgets';
import {
  type ApiError,
  type Caller,
  conflict,
  type Fault,
  idempotencyConflict,
  isFinal,
  type Nanos,
  now,
} from '@sluice/contracts';
import { Database, newId, type Rows, statement, type Transaction } from '@sluice/database';
import { Outbox, Receivers } from '@sluice/notify/webhooks';
import { leasedTable, Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { checkPayers, refusedPayersSql } from '../run/payers.js';
import { Features } from '../state/features.js';
import type { GroupKind } from '../state/groups.js';
import { Notices } from '../state/notices.js';
import { Transitions } from '../state/transitions.js';

const PAGE_JOBS = 1000;

/** A kind lists its own groups that are due. A step's commit raises the fence, so only one under each counts. */
export const GROUPS = leasedTable({ table: 'groups', isFlushed: false });

type Given = 'webhookUrl' | 'idempotencyKey' | 'requestHash' | 'traceparent' | 'metadata' | 'tags' | 'headers';

export interface NewGroup extends Partial<Pick<Rows.Group, Given>> {
  capNanos?: Nanos | null;
  /** The time until it expires. */
  lifeMs?: number;
  finishBy?: Date | null;
  /** Its maker has its first lease for this long. */
  leaseMs?: number;
}

/** What one step under a lease does to its group. */
export interface GroupStep {
  outcome?: string | null;
  isFinished?: boolean;
  newJobs?: number;
  /** The time for which no worker takes it again. */
  restMs?: number;
}

const ADD = statement<object>(
  'add_group',
  `INSERT INTO groups (id, kind, department, user_slug, key_id, created_at, next_at, expires_at, webhook_url, idempotency_key, request_hash,
     traceparent, metadata, tags, headers, finish_by)
   VALUES ($id, $kind, $department, $userSlug, $keyId, $createdAt, date_trunc('ms', now()) + $leaseMs * interval '1 ms', $expiresAt,
     $webhookUrl, $idempotencyKey, $requestHash, $traceparent, $metadata, $tags, $headers, $finishBy)
   ON CONFLICT DO NOTHING RETURNING id`,
);

/** It waits for whoever is storing something of the group's, so nothing is added after it has begun to end. */
const LOCK_OPEN = statement<{ kind: GroupKind; paused: boolean }>(
  'lock_open_group',
  'SELECT kind, paused FROM groups WHERE id = $id AND outcome IS NULL FOR UPDATE',
);

const SET_PAUSED = statement('set_group_paused', 'UPDATE groups SET paused = $paused WHERE id = $id');

/** Takes it from whichever worker has it, whose step is then not committed. */
const INTERRUPT = statement(
  'interrupt_group',
  `UPDATE groups SET outcome = $outcome::text, ending_at = CASE WHEN $outcome IS NOT NULL THEN now() END, paused = paused AND $outcome IS NULL,
     fence = fence + 1, tries = 0, next_at = date_trunc('ms', now()) WHERE id = $id`,
);

const COMMIT_STEP = statement<
  Pick<Rows.Group, 'kind' | 'outcome' | 'userSlug' | 'webhookUrl' | 'traceparent' | 'department' | 'keyId' | 'metadata'>
>(
  'commit_group_step',
  `UPDATE groups SET outcome = coalesce($outcome::text, outcome), paused = paused AND $outcome IS NULL, job_count = job_count + $newJobs,
     finished_at = CASE WHEN $isFinished THEN now() END, fence = fence + 1, tries = 0, next_at = date_trunc('ms', now()) + $restMs * interval '1 ms'
   WHERE id = $id AND fence = $fence AND finished_at IS NULL
   RETURNING kind, outcome, user_slug AS "userSlug", webhook_url AS "webhookUrl", traceparent, department, key_id AS "keyId", metadata`,
);

const SET_LEASE = statement(
  'set_group_lease',
  `UPDATE groups SET next_at = date_trunc('ms', now()) + $leaseMs * interval '1 ms' WHERE id = $id AND fence = $fence`,
);

const FIND_UNPAID = statement<Caller & { id: string }>(
  'find_unpaid_groups',
  `WITH open AS MATERIALIZED (SELECT id, department, user_slug, key_id FROM groups WHERE kind = $kind AND finished_at IS NULL AND outcome IS NULL)
   SELECT id, department, user_slug AS "user", key_id AS "keyId" FROM open WHERE ((key_id, department) IN (${refusedPayersSql('open')})) IS TRUE LIMIT ${PAGE_JOBS}`,
);

const GROW = statement<object>(
  'grow_group',
  'UPDATE groups SET job_count = job_count + $newJobs WHERE id = $id AND job_count = $jobCount AND outcome IS NULL RETURNING id',
);

const FIND_OPEN = statement<{ id: string }>(
  'find_open_jobs_of_group',
  `SELECT id FROM open_jobs WHERE group_id = $id AND ($withRunning OR status <> 'running') LIMIT ${PAGE_JOBS}`,
);

export function tooLate({ kind }: { kind: string }, action: string): ApiError {
  return conflict(`${kind}_ended`, `The ${kind} has ended or is ending, so it cannot be ${action}.`);
}

/** The one way in which a group is made, paused, capped and ended. Its callers have checked the reach. */
@Injectable()
export class Groups {
  constructor(
    private readonly database: Database,
    private readonly features: Features,
    private readonly transitions: Transitions,
    private readonly budgets: Budgets,
    private readonly notices: Notices,
    private readonly outbox: Outbox,
    private readonly receivers: Receivers,
    private readonly log: Log,
  ) {}

  /** The id of the user's group with the same Idempotency-Key. */
  async findEarlier(
    kind: GroupKind,
    userSlug: string,
    { idempotencyKey, requestHash }: NewGroup,
  ): Promise<string | undefined> {
    if (idempotencyKey == null) return undefined;
    const earlier = await this.database.prisma.group.findFirst({ where: { userSlug, kind, idempotencyKey } });
    if (earlier && earlier.requestHash !== requestHash) throw idempotencyConflict(earlier.id);
    return earlier?.id;
  }

  /** Commits it with its cap and with what `addOwn` sends. Undefined if a twin of the request has just won. */
  async add(
    kind: GroupKind,
    { department, user, keyId }: Caller,
    { capNanos, lifeMs, leaseMs = 0, ...given }: NewGroup,
    addOwn: (transaction: Transaction, id: string) => void,
  ): Promise<Rows.Group | undefined> {
    const webhookUrl = given.webhookUrl ? await this.receivers.sealFor(user, given.webhookUrl) : null;
    const { idempotencyKey = null, requestHash = null, traceparent = null } = given;
    const { metadata = null, tags = null, headers = null, finishBy = null } = given;
    const createdAt = now();
    const group: Rows.Group = {
      ...{ id: newId(`${kind}_`), kind, department, userSlug: user, keyId, createdAt, nextAt: createdAt },
      ...{ webhookUrl, idempotencyKey, requestHash, traceparent, metadata, tags, headers, finishBy },
      ...{ paused: false, outcome: null, jobCount: 0, endingAt: null, finishedAt: null, fence: 0, tries: 0 },
      ...{ erased: 0, erasing: 0, erasedJobs: 0, erasingAt: null, isHurried: false },
      expiresAt: lifeMs === undefined ? null : new Date(createdAt.getTime() + lifeMs),
    };
    return this.database.transaction(async (transaction) => {
      if ((await transaction.query(ADD, { ...group, leaseMs })).length === 0) return undefined;
      if (capNanos != null) addCap(transaction, group.id, capNanos);
      addOwn(transaction, group.id);
      return group;
    });
  }

  /** For a maker that has the first lease, and takes the first step itself. If that fails, a worker can take over at once. */
  async keepingLease({ id, fence }: Rows.Group, leaseMs: number, step: () => Promise<void>): Promise<void> {
    const renew = (): Promise<unknown> => this.database.query(SET_LEASE, { id, fence, leaseMs });
    const renewing = new Routine('Keeping a group', this.log, renew).every(leaseMs / 3);
    try {
      await step().finally(() => renewing.stop());
    } catch (error) {
      await this.database.query(SET_LEASE, { id, fence, leaseMs: 0 });
      throw error;
    }
  }

  /** Calls in flight finish. No other begins. */
  async setPaused(group: Rows.Group, paused: boolean): Promise<void> {
    const { id } = group;
    await this.database.transaction(async (transaction) => {
      const [open] = await transaction.query(LOCK_OPEN, { id });
      if (!open) throw tooLate(group, paused ? 'paused' : 'resumed');
      transaction.send(SET_PAUSED, { id, paused });
      if (open.paused && !paused) this.features.get(open.kind).wake(transaction, id);
    });
  }

  async setCap(group: Rows.Group, capNanos: Nanos): Promise<void> {
    if (group.outcome !== null) throw tooLate(group, 'given a new cap');
    await this.budgets.put(capOf(group.id), { limit_usd: capNanos });
    this.notices.budgetsChanged();
  }

  /** From now on none of its jobs starts. The first outcome counts, and `alongside` goes only with that. */
  end(id: string, outcome: string, alongside?: (transaction: Transaction) => void): Promise<void> {
    return this.database.transaction(async (transaction) => {
      if (await this.interrupt(transaction, id, outcome)) alongside?.(transaction);
    });
  }

  /** Ends the groups of a kind that nobody pays for any more, even those that are paused or waiting. Each call of theirs would be refused. */
  async endUnpaid(
    kind: GroupKind,
    outcome: string,
    noteCause: (transaction: Transaction, id: string, cause: Fault) => void,
  ): Promise<void> {
    const unpaid = await this.database.query(FIND_UNPAID, { kind });
    if (unpaid.length === 0) return;
    const refusalOf = await checkPayers(this.database, unpaid);
    for (const group of unpaid) {
      const cause = refusalOf(group);
      if (cause) await this.end(group.id, outcome, (transaction) => noteCause(transaction, group.id, cause));
    }
  }

  /** For a change from outside, which the step in hand has not seen. False if the group has begun to end. */
  async interrupt(transaction: Transaction, id: string, outcome?: string): Promise<boolean> {
    const [open] = await transaction.query(LOCK_OPEN, { id });
    if (!open) return false;
    transaction.send(INTERRUPT, { id, outcome });
    this.features.get(open.kind).wake(transaction, id);
    return true;
  }

  /** Ends the lease, and announces a finish. False if the lease has been lost, and then nothing else may be written. */
  async commitStep(
    transaction: Transaction,
    { id, fence }: Pick<Rows.Group, 'id' | 'fence'>,
    { outcome, isFinished = false, newJobs = 0, restMs = 0 }: GroupStep,
  ): Promise<boolean> {
    const [group] = await transaction.query(COMMIT_STEP, { id, fence, outcome, isFinished, newJobs, restMs });
    if (group && isFinished) {
      const { kind, userSlug, webhookUrl: url, traceparent } = group;
      const type = `${kind}.${group.outcome ?? ''}`;
      this.outbox.add(transaction, [{ type, data: { id }, users: [userSlug], work: group, url, traceparent }]);
    }
    return group !== undefined;
  }

  /** Counts jobs that are added with no lease. False if another worker came first, or the group has begun to end. */
  async grow(
    transaction: Transaction,
    { id, jobCount }: Pick<Rows.Group, 'id' | 'jobCount'>,
    newJobs: number,
  ): Promise<boolean> {
    return (await transaction.query(GROW, { id, jobCount, newJobs })).length > 0;
  }

  /** Ends a page of its open jobs. Those that are running have been paid for, and unless it says so they may finish. */
  async endJobs(id: string, to: 'cancelled' | 'expired', fault: Fault, withRunning = false): Promise<void> {
    const ids = (await this.database.query(FIND_OPEN, { id, withRunning })).map((job) => job.id);
    if (ids.length === 0) return;
    await this.transitions.change(ids, (jobs) => {
      for (const job of jobs.all)
        if (!isFinal(job.status) && (withRunning || job.status !== 'running')) jobs.move(job, { to, fault });
    });
  }

  async hasOpenJobs(id: string): Promise<boolean> {
    return (await this.database.query(FIND_OPEN, { id, withRunning: true })).length > 0;
  }
}
