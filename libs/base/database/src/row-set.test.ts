import { expect, test } from '@jest/globals';
import { RowSet } from './row-set.js';
import { statement, valueOf } from './statement.js';

test('the SQL and the values follow from one list of columns', () => {
  const rows = new RowSet<{ id: string; delay?: number }>({
    job_id: ['text', 'id'],
    is_late: ['boolean', ({ delay }) => delay > 0],
  });
  const sql = statement(
    '',
    `SELECT '$text', $limit, ${rows.array('is_late')} FROM ${rows.as('job', 'place')} LIMIT $limit`,
  );
  expect(sql.text).toBe(
    `SELECT '$text', $1, $2::boolean[] FROM unnest($3::text[], $2::boolean[]) WITH ORDINALITY AS job(job_id, is_late, place) LIMIT $1`,
  );
  const values = { ...rows.values([{ id: 'a', delay: 1 }, { id: 'b' }]), limit: 5 };
  expect(sql.parameters.map((parameter) => valueOf(parameter, values))).toEqual([5, [true, false], ['a', 'b']]);
  expect(() => rows.array('typo')).toThrow('no column "typo"');
});
