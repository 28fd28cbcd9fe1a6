import { type OpenWait, quote, type WorkflowDefinition } from '@sluice/contracts';
import { type Queryable, statement } from '@sluice/database';
import { hasExpr } from '../expressions/holes.js';
import { detailsIn, partsOf } from '../state/run-items.js';
import type { ItemId } from '../state/wakeups.js';

const PAGE = { waits: 100, bytes: 4 * 2 ** 20 };

export interface WaitRow extends ItemId {
  message: string | null;
  details: string | null;
  deadline: Date;
  reviewers: string[];
}

/** SQL for whether the item `i` can be given input now, and for its `WaitRow`. */
export const IS_WAITING_SQL = `i.state = 'open' AND i.value IS NULL AND i.deadline > now()`;
export const WAIT_SQL = `i.step, i.item, i.round, i.message, i.details, i.deadline, ARRAY(
  SELECT reviewer FROM run_reviews WHERE run_id = i.run_id AND step = i.step AND item = i.item AND round = i.round ORDER BY id
) AS reviewers`;

const READ = statement<WaitRow>(
  'read_open_waits',
  `SELECT step, item, round, message, details, deadline, reviewers FROM (
     SELECT *, sum(octet_length(details)) OVER (ORDER BY item, round) - octet_length(details) AS bytes_before FROM (
       SELECT * FROM (
         SELECT ${WAIT_SQL} FROM run_items i WHERE run_id = $runId AND step = $step AND item BETWEEN $firstItem AND $lastItem
           AND round = coalesce($round, round) AND ${IS_WAITING_SQL}
       ) waiting WHERE $reviewer::text IS NULL OR $reviewer = ANY(reviewers) ORDER BY item, round LIMIT ${PAGE.waits}
     ) page
   ) sized WHERE coalesce(bytes_before, 0) < ${PAGE.bytes} ORDER BY item, round`,
);

export interface WaitFilter {
  item?: number;
  round?: number | null;
  reviewer?: string | null;
}

/** The first of a step's. An agent's are among its parts. */
export function readOpenWaits(
  source: Queryable,
  runId: string,
  { name, kind }: { name: string; kind: string },
  { item, round, reviewer }: WaitFilter,
): Promise<WaitRow[]> {
  const [step, firstItem, lastItem] = [kind === 'agent' ? partsOf(name) : name, item ?? 0, item ?? 2 ** 30];
  return source.query(READ, { runId, step, firstItem, lastItem, round, reviewer });
}

/** The schema that all of a step's waits share. */
export function schemaOfStep(definition: WorkflowDefinition | null, name: string): OpenWait['schema'] {
  const schema = definition?.steps[name]?.wait?.schema;
  return schema && !hasExpr(schema) ? schema : null;
}

export function waitView({ item, round, message, details, reviewers, deadline }: WaitRow): OpenWait {
  return {
    index: item,
    round,
    message: (JSON.parse(message ?? '""') as string) || null,
    schema: (detailsIn(details).schema as OpenWait['schema'] | undefined) ?? null,
    reviewers,
    expires_at: deadline.toISOString(),
  };
}

export function noReviewer(place: string, names: string[]): { code: string; message: string } {
  const who = `${names.map((name) => quote(name)).join(' and ')} ${names.length > 1 ? 'are no users, or are' : 'is no user, or is'}`;
  return { code: 'no_reviewer', message: `${place}: Nobody can answer, since ${who} disabled.` };
}
