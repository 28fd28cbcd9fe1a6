// A trial's rows in Postgres.
import { type Queryable, RowSet, statement, type Transaction } from '@sluice/database';
import type { Answer, Row } from './design.js';

const PAGE = { rows: 200, bytes: 4 * 2 ** 20 };

const NEW_ROWS = new RowSet<Row>({
  number: ['int', 'number'],
  endpoint: ['text', 'endpoint'],
  custom_id: ['text', 'customId'],
  bodies: ['text', 'bodies'],
  expected: ['text', 'expected'],
  source_id: ['text', 'sourceId'],
  source_user: ['text', 'sourceUser'],
  source_department: ['text', 'sourceDepartment'],
  weight: ['float8', 'weight'],
});
const ADD = statement(
  'add_trial_rows',
  `INSERT INTO trial_rows (trial_id, ${NEW_ROWS.names}) SELECT $id, * FROM ${NEW_ROWS.as('new')}`,
);

/** A page ends early at a size. With `isByGap` it has only the rows with a gap, the widest first. */
const READ = statement<Omit<Row, 'answers'> & { answers: string }>(
  'read_trial_rows',
  `SELECT number, endpoint, custom_id AS "customId", bodies, expected, source_id AS "sourceId", source_user AS "sourceUser",
     source_department AS "sourceDepartment", weight, forgetting, answers, gap
   FROM (
     SELECT *, sum(size) OVER (ORDER BY rank, number) - size AS bytes_before FROM (
       SELECT *, CASE WHEN $isByGap THEN -gap ELSE 0 END AS rank, coalesce(octet_length(bodies), 0) + coalesce(octet_length(expected), 0) AS size
       FROM trial_rows WHERE trial_id = $id AND CASE WHEN $isByGap THEN gap > 0 AND ($after = 0 OR
         (-gap, number) > ((SELECT -gap FROM trial_rows WHERE trial_id = $id AND number = $after), $after)) ELSE number > $after AND number <= $after + $most END
       ORDER BY rank, number LIMIT $most
     ) page
   ) sized WHERE bytes_before < ${PAGE.bytes} ORDER BY rank, number`,
);

/** One that is locked is being marked to be forgotten. */
const LOCK_KEPT = statement<{ number: number }>(
  'lock_kept_trial_rows',
  'SELECT number FROM trial_rows WHERE trial_id = $id AND number = ANY($numbers::int[]) AND forgetting = 0 FOR UPDATE SKIP LOCKED',
);

const ANSWERS = new RowSet<Row>({
  number: ['int', 'number'],
  answers: ['text', ({ answers }) => JSON.stringify(answers)],
  gap: ['int', 'gap'],
});
const WRITE = statement(
  'write_trial_answers',
  `UPDATE trial_rows r SET answers = given.answers, gap = given.gap FROM ${ANSWERS.as('given')} WHERE trial_id = $id AND r.number = given.number`,
);

export function addRows(transaction: Transaction, id: string, rows: Row[]): void {
  transaction.send(ADD, { id, ...NEW_ROWS.values(rows) });
}

export async function readRows(
  source: Queryable,
  id: string,
  after: number,
  { most = PAGE.rows, isByGap = false } = {},
): Promise<Row[]> {
  const rows = await source.query(READ, { id, after, most: Math.min(most, PAGE.rows), isByGap });
  return rows.map((row) => ({ ...row, answers: JSON.parse(row.answers) as Answer[] }));
}

/** Gives the rows that were written. A row whose stored call has been erased meanwhile is not, and must get no new job. */
export async function writeAnswers(transaction: Transaction, id: string, rows: Row[]): Promise<Set<number>> {
  const locked = await transaction.query(LOCK_KEPT, { id, numbers: rows.map(({ number }) => number) });
  const kept = new Set(locked.map(({ number }) => number));
  transaction.send(WRITE, { id, ...ANSWERS.values(rows.filter(({ number }) => kept.has(number))) });
  return kept;
}
