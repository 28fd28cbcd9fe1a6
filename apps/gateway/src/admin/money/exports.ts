import {
  formatUsd,
  type JobSummary,
  type List,
  parseUsd,
  sum,
  type UsageAmounts,
  type UsageQuery,
  type UsageView,
} from '@sluice/contracts';
import { yieldIfDue } from '@sluice/runtime';
import { CSV_MARK, csvRow } from '@sluice/sheets/text';

export const MAX_EXPORTED_ROWS = 10_000;
/** Of the jobs as JSON, most of which is then their tags. */
export const MAX_EXPORTED_LENGTH = 32 * 2 ** 20;
export const CSV_TYPE = 'text/csv; charset=utf-8';
const MAX_TAG_COLUMNS = 50;
const PORTION_ROWS = 200;

async function* csv(rows: (string | number | null | undefined)[][]): AsyncGenerator<string> {
  yield CSV_MARK;
  for (let at = 0; at < rows.length; at += PORTION_ROWS) {
    yield rows
      .slice(at, at + PORTION_ROWS)
      .map((cells) => csvRow(cells.map((cell) => String(cell ?? ''))))
      .join('');
    await yieldIfDue();
  }
}

function tokensOf({ attempts }: JobSummary, kind: 'prompt_tokens' | 'completion_tokens'): number {
  return attempts.reduce((total, attempt) => total + (attempt.kind === 'shadow' ? 0 : (attempt[kind] ?? 0)), 0);
}

/** A column for each tag, and a last row with the totals. */
export function jobsCsv({ data: jobs, has_more: hasMore }: List<JobSummary>): AsyncIterable<string> {
  const tags = [...new Set(jobs.flatMap((job) => Object.keys(job.tags)))].slice(0, MAX_TAG_COLUMNS).sort();
  const titles = [
    'job',
    'created_at',
    'status',
    'department',
    'user',
    'key',
    'key_name',
    'asked_for',
    'model',
    'batch',
    ...tags.map((name) => `tag:${name}`),
  ];
  const total = (kind: 'prompt_tokens' | 'completion_tokens'): number =>
    jobs.reduce((all, job) => all + tokensOf(job, kind), 0);
  return csv([
    [...titles, 'input_tokens', 'output_tokens', 'cost_usd'],
    ...jobs.map((job) => [
      ...[job.id, job.created_at, job.status, job.department, job.user, job.key_id, job.key_name, job.model],
      ...[job.attempts.findLast(({ kind, error }) => kind !== 'shadow' && !error)?.model, job.batch_id],
      ...tags.map((name) => (Object.hasOwn(job.tags, name) ? job.tags[name] : '')),
      ...[tokensOf(job, 'prompt_tokens'), tokensOf(job, 'completion_tokens'), job.cost_usd],
    ]),
    [
      ...titles.map((_, index) => (index > 0 ? '' : hasMore ? `Total of these ${jobs.length}; more match` : 'Total')),
      ...[
        total('prompt_tokens'),
        total('completion_tokens'),
        formatUsd(sum(jobs.map((job) => parseUsd(job.cost_usd) ?? 0n))),
      ],
    ],
  ]);
}

/** The last row's totals cover all that matches, also if the rows were cut short. */
export function usageCsv(
  { group_by: groups, tag }: UsageQuery,
  { data, total, key_names: keyNames, has_more: hasMore }: UsageView,
): AsyncIterable<string> {
  const titles = groups.flatMap((name) =>
    name === 'key' ? ['key', 'key_name'] : name === 'tag_value' ? `tag:${tag ?? ''}` : name,
  );
  const cellsOf = (group: Record<string, string>): (string | undefined)[] =>
    groups.flatMap((name) => (name === 'key' ? [group.key, keyNames[group.key ?? '']] : group[name]));
  const amounts = Object.keys(total) as (keyof UsageAmounts)[];
  const totalTitle = hasMore ? 'Total, with rows that are not listed' : 'Total';
  if (groups.length === 0) return csv([amounts, amounts.map((name) => total[name])]);
  return csv([
    [...titles, ...amounts],
    ...data.map((row) => [...cellsOf(row.group), ...amounts.map((name) => row[name])]),
    [...titles.map((_, index) => (index === 0 ? totalTitle : '')), ...amounts.map((name) => total[name])],
  ]);
}
