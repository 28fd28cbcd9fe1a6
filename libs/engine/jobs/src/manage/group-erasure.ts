import { Injectable } from '@nestjs/common';
import { removeCap } from '@sluice/budgets';
import { type Cutoff, type ErasureScope, PART } from '@sluice/contracts';
import { Database, type Statement, statement, type Transaction } from '@sluice/database';
import { Features } from '../state/features.js';
import { groupJobId, type GroupKind } from '../state/groups.js';
import { Groups } from './groups.js';
import { CUTOFFS, ERASED_PER_STEP, JobErasure } from './job-erasure.js';

const GROUPS_PER_STEP = 20;

/** Marking starts the walk through a group's jobs again, so that jobs already passed lose the new part too. */
function mark(name: string, condition: string): Statement {
  return statement(
    name,
    `UPDATE groups SET erasing = erasing | $parts, erased_jobs = 0, erasing_at = now() WHERE (erased | erasing) & $parts <> $parts AND ${condition}`,
  );
}

/** A record stays while one of its calls is still to be charged, which can be days after a cancellation. */
const IS_READY = `erasing <> 0 AND finished_at IS NOT NULL
  AND NOT (erasing & ${PART.record} <> 0 AND id IN (SELECT group_id FROM open_attempts WHERE group_id IS NOT NULL))`;

/** Not while many are marked already, or an erasure that somebody asked for would stand behind all that has expired. */
const MARK_DUE = mark(
  'mark_groups_due',
  `NOT EXISTS (SELECT FROM groups WHERE ${IS_READY} OFFSET ${GROUPS_PER_STEP - 1}) AND id = ANY(ARRAY(
     SELECT due.id FROM ${CUTOFFS.as('cutoff')} CROSS JOIN generate_series(0, ${PART.content}) AS state(erased) CROSS JOIN LATERAL (
       SELECT id FROM groups WHERE department = cutoff.department AND erased = state.erased AND finished_at < cutoff.before AND erasing = 0
       ORDER BY finished_at LIMIT ${GROUPS_PER_STEP}
     ) due WHERE state.erased & $parts = 0 LIMIT ${GROUPS_PER_STEP}
   ))`,
);
const MARK_OF_USER = mark(
  'mark_groups_of_user',
  'user_slug = $user AND created_at <= $until AND ($departments::text[] IS NULL OR department = ANY($departments))',
);
const MARK_ONE = mark('mark_one_group', 'id = $id AND finished_at IS NOT NULL');

/** They take turns. */
const TAKE_MARKED = statement<{
  id: string;
  kind: GroupKind;
  erased: number;
  erasing: number;
  afterPlace: number;
  jobCount: number;
}>(
  'take_marked_group',
  `SELECT id, kind, erased, erasing, erased_jobs AS "afterPlace", job_count AS "jobCount" FROM groups
   WHERE ${IS_READY} ORDER BY erasing_at LIMIT 1 FOR UPDATE SKIP LOCKED`,
);

const ADVANCE = statement(
  'advance_group_erasure',
  'UPDATE groups SET erased_jobs = $lastPlace, erasing_at = now() WHERE id = $id',
);
const FINISH = statement(
  'finish_group_erasure',
  `UPDATE groups SET erased = erased | erasing, erasing = 0, erased_jobs = 0, erasing_at = NULL,
     headers = CASE WHEN erasing & ${PART.prompt} = 0 THEN headers END WHERE id = $id`,
);
const REMOVE = statement('remove_group', 'DELETE FROM groups WHERE id = $id');
const REPLACE_TAG = statement(
  'replace_tag_of_groups',
  `UPDATE groups SET tags = replace(tags, $pair, $replacement), metadata = replace(metadata, $pair, $replacement)
   WHERE department = $department AND finished_at IS NOT NULL AND strpos(concat(tags, metadata), $pair) > 0`,
);

/** A group is first marked, and once it has ended it is erased a few hundred jobs at a time. */
@Injectable()
export class GroupErasure {
  constructor(
    private readonly database: Database,
    private readonly groups: Groups,
    private readonly jobs: JobErasure,
    private readonly features: Features,
  ) {}

  async markDue(cutoffs: Cutoff[], parts: number): Promise<void> {
    await this.database.query(MARK_DUE, { parts, ...CUTOFFS.values(cutoffs) });
  }

  /** Only if it has finished. */
  async mark(id: string, parts: number): Promise<void> {
    await this.database.query(MARK_ONE, { parts, id });
  }

  async replaceTag(department: string, pair: string, replacement: string): Promise<void> {
    await this.database.query(REPLACE_TAG, { department, pair, replacement });
  }

  /** Also cancels those that are unfinished. True once nothing of them is left. */
  async eraseOf({ user, departments, until }: ErasureScope): Promise<boolean> {
    const { group } = this.database.prisma;
    const where = { userSlug: user, department: departments && { in: departments }, createdAt: { lte: until } };
    const open = await group.findMany({
      where: { ...where, outcome: null },
      select: { id: true },
      take: ERASED_PER_STEP,
    });
    for (const { id } of open) await this.groups.end(id, 'cancelled');
    await this.database.query(MARK_OF_USER, { parts: PART.content, user, until, departments });
    return (await group.count({ where: { ...where, erasing: { not: 0 } } })) === 0;
  }

  /** True if there may be more. */
  async step(): Promise<boolean> {
    let [groups, jobs] = [0, 0];
    while (groups < GROUPS_PER_STEP && jobs < ERASED_PER_STEP) {
      const erased = await this.database.transaction((transaction) => this.erasePage(transaction));
      if (erased === undefined) break;
      [groups, jobs] = [groups + 1, jobs + erased];
    }
    return groups > 0;
  }

  /** Gives the number of jobs, or undefined if no group is marked. */
  private async erasePage(transaction: Transaction): Promise<number | undefined> {
    const [group] = await transaction.query(TAKE_MARKED);
    if (!group) return undefined;
    const { id, kind, erasing, afterPlace, jobCount } = group;
    const lastPlace = afterPlace + ERASED_PER_STEP;
    const length = Math.max(Math.min(lastPlace, jobCount) - afterPlace, 0);
    const jobIds = Array.from({ length }, (_, index) => groupJobId(id, afterPlace + index + 1));
    await this.jobs.eraseWithin(transaction, jobIds, erasing);
    const hasMoreJobs = lastPlace < jobCount;
    const isDone = await this.features.get(kind).erase(transaction, { ...group, lastPlace, hasMoreJobs });
    if (hasMoreJobs || !isDone) {
      transaction.send(ADVANCE, { id, lastPlace });
      return ERASED_PER_STEP;
    }
    transaction.send(erasing & PART.record ? REMOVE : FINISH, { id });
    if (erasing & PART.record) removeCap(transaction, id);
    return length;
  }
}
