import { expect, test } from '@jest/globals';
import { RowSet } from './row-set.js';

test('the SQL and the values follow from one list of columns', () => {
  const rows = new RowSet<{ id: string; delay?: number }>(
    { job_id: ['text', 'id'], is_late: ['boolean', ({ delay }) => delay > 0] },
    1,
  );
  expect([rows.as('job'), rows.as('job', 'place'), rows.array('is_late'), rows.following()]).toEqual([
    'unnest($2::text[], $3::boolean[]) AS job(job_id, is_late)',
    'unnest($2::text[], $3::boolean[]) WITH ORDINALITY AS job(job_id, is_late, place)',
    '$3::boolean[]',
    '$4',
  ]);
  expect(rows.values([{ id: 'a', delay: 1 }, { id: 'b' }])).toEqual([
    ['a', 'b'],
    [true, false],
  ]);
  expect(() => rows.array('typo')).toThrow('no column "typo"');
});
