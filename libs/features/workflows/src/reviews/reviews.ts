import { Injectable } from '@nestjs/common';
import {
  asArray,
  inPortions,
  isText,
  type List,
  notFound,
  type Reach,
  type ReviewListQuery,
  type ReviewView,
  stepNameSchema,
  stringifyWith,
  toList,
  type WorkflowDefinition,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Directory } from '@sluice/identity';
import { isComputed } from '../expressions/holes.js';
import { RunQueries } from '../manage/run-queries.js';
import { partsOf, stepOf } from '../state/run-items.js';
import type { RunRow } from '../state/run-row.js';
import { statesIn } from '../state/step-states.js';
import { IS_WAITING_SQL, readOpenWaits, schemaOfStep, WAIT_SQL, type WaitRow, waitView } from './open-waits.js';

const MAX_LISTED_ANSWERS = 1000;

/** Who reads or answers a step. */
export interface Person {
  /** As the step records them. */
  name: string;
  /** Null for a credential that cannot review. */
  user: string | null;
  /** An admin may answer in a reviewer's place. */
  isAdmin: boolean;
  reach: Reach;
  mayRead: (run: RunRow) => boolean;
}

/** A step as somebody may use it. Whoever only reviews it sees no more than their own questions. */
export interface Visit {
  run: RunRow;
  name: string;
  person: Person;
  onlyReviews: boolean;
}

const LIST = statement<
  WaitRow & { id: string; runId: string; workflow: string | null; user: string; department: string; createdAt: Date }
>(
  'list_reviews',
  `SELECT r.id, r.run_id AS "runId", r.department, r.asker AS "user", r.created_at AS "createdAt", asked.*
   FROM run_reviews r CROSS JOIN LATERAL (
     SELECT ${WAIT_SQL}, runs.workflow FROM run_items i JOIN groups g ON g.id = i.run_id JOIN runs ON runs.id = i.run_id
     WHERE i.run_id = r.run_id AND i.step = r.step AND i.item = r.item AND i.round = r.round AND ${IS_WAITING_SQL} AND g.outcome IS NULL OFFSET 0
   ) asked WHERE r.reviewer = $reviewer AND r.is_open AND r.id > $after AND r.run_id = coalesce($run, r.run_id) ORDER BY r.id LIMIT $limit`,
);

/** Shows steps to their runs' owners, and to their reviewers. */
@Injectable()
export class Reviews {
  constructor(
    private readonly database: Database,
    private readonly queries: RunQueries,
    private readonly directory: Directory,
  ) {}

  /** What waits for a user: the first few of each asker, and then the rest. Each part is oldest first. */
  list(reviewer: string | null, query: ReviewListQuery): Promise<List<ReviewView>> {
    return inPortions(query, { portion: 20 }, async ({ after = '', run, limit }) => {
      const rows = await this.database.query(LIST, { reviewer, after, run, limit: limit + 1 });
      const definitions = new Map<string, WorkflowDefinition | null>();
      const views: ReviewView[] = [];
      for (const { id, runId, department, workflow, user, createdAt, ...row } of rows) {
        const [step, wait, key] = [stepOf(row.step), waitView(row), workflow ?? runId];
        if (!wait.schema && !definitions.has(key))
          definitions.set(key, await this.queries.definitionOf({ id: runId, department }));
        views.push({
          ...{ id, object: 'review', run_id: runId, step, workflow, asked_by: user, ...wait },
          schema: wait.schema ?? schemaOfStep(definitions.get(key) ?? null, step),
          created_at: createdAt.toISOString(),
        });
      }
      return toList(views, limit);
    });
  }

  /** To anyone else, the run does not exist. One who has it in reach but may not read it is still to be refused. */
  async visit(id: string, name: string, person: Person): Promise<Visit> {
    const own = await this.queries.find(id, person.reach);
    const run = own ?? (person.user === null ? undefined : await this.queries.findForReview(id));
    const hasStep = run !== undefined && stepNameSchema.safeParse(name).success && statesIn(run.steps).has(name);
    if (hasStep && !(own && person.mayRead(own)) && (await this.isReviewer(run, name, person.user)))
      return { run, name, person, onlyReviews: true };
    if (!own) throw notFound('run', id);
    if (!hasStep) throw notFound('step', name);
    return { run: own, name, person, onlyReviews: false };
  }

  /** The reviewers whom a step's definition names outright. */
  async writtenReviewers(definition: WorkflowDefinition | null, name: string): Promise<string[]> {
    const named = asArray(definition?.steps[name]?.wait?.reviewers).filter(isText);
    return [...(await this.directory.idsOf(named.filter((one) => !isComputed(one) && !one.includes('\0')))).values()];
  }

  /** As JSON text. */
  async stepContent({ run, name, person, onlyReviews }: Visit): Promise<string> {
    const { kind = '', answeredBy = null } = statesIn(run.steps).get(name) ?? {};
    const reviewer = onlyReviews ? person.user : null;
    const [definition, output, open, answers] = await Promise.all([
      this.queries.definitionOf(run),
      onlyReviews ? null : this.queries.valueOf(run, name),
      run.outcome ? [] : readOpenWaits(this.database, run.id, { name, kind }, { reviewer }),
      this.database.prisma.runItem.findMany({
        where: {
          runId: run.id,
          step: kind === 'agent' ? partsOf(name) : name,
          answeredBy: reviewer ?? { not: null },
        },
        select: { item: true, round: true, answeredBy: true },
        orderBy: [{ item: 'asc' }, { round: 'asc' }],
        take: kind === 'wait' || kind === 'agent' ? MAX_LISTED_ANSWERS : 0,
      }),
    ]);
    const waits = open.map(waitView);
    const content = {
      schema: schemaOfStep(definition, name) ?? waits[0]?.schema ?? null,
      waits,
      answered_by: (onlyReviews ? null : answeredBy) ?? answers.at(-1)?.answeredBy ?? null,
      answers: answers.map(({ item, round, answeredBy: by }) => ({ index: item, round, answered_by: by })),
    };
    return stringifyWith(content, 'output', output);
  }

  private async isReviewer(run: RunRow, name: string, reviewer: string | null): Promise<boolean> {
    if (reviewer === null) return false;
    const where = { runId: run.id, step: { in: [name, partsOf(name)] }, reviewer };
    if (await this.database.prisma.runReview.findFirst({ where, select: { id: true } })) return true;
    return (await this.writtenReviewers(await this.queries.definitionOf(run), name)).includes(reviewer);
  }
}
