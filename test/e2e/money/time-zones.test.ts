import { beforeAll, describe, expect, test } from '@jest/globals';
import { batchFile, Caller } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const MINUTE_MS = 60_000;
const inMinutes = (minutes) => new Date(Date.now() + minutes * MINUTE_MS).toISOString();

describe.each([
  ['Europe/Berlin', 'German, DMY'],
  ['America/New_York', 'SQL, MDY'],
])('A Postgres that is set to %s and %s', (zone, dateStyle) => {
  const stack = useStack('embedded');
  beforeAll(async () => {
    await stack.sql(`ALTER DATABASE postgres SET timezone = '${zone}'`);
    await stack.sql(`ALTER DATABASE postgres SET datestyle = '${dateStyle}'`);
    await stack.stopWorkers();
    await stack.addWorker();
  });

  test('refuses a key that has just expired, and accepts one that is about to', async () => {
    const owner = await stack.caller();
    const statusOfKey = async (minutes) => {
      const { id, key } = await stack.admin.post('/keys', { user: owner.user });
      await stack.admin.ok('PATCH', `/keys/${id}`, { expires_at: inMinutes(minutes) });
      return (await new Caller(() => stack.url, { ...owner, keyId: id, key }).complete()).status;
    };
    expect([await statusOfKey(-5), await statusOfKey(5)]).toEqual([401, 200]);
  });

  test('runs a batch with a short window, and reports true times', async () => {
    const caller = await stack.caller();
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(2), { completion_window: '30m' }));
    expect(batch).toMatchObject({ status: 'completed', request_counts: { completed: 2 } });
    const job = await caller.run();
    for (const ms of [batch.completed_at * 1000, Date.parse(job.created_at), Date.parse(job.attempts[0].started_at)])
      expect(Math.abs(ms - Date.now())).toBeLessThan(10 * MINUTE_MS);
  });

  test('probes an outage when that is due', async () => {
    const caller = await stack.caller();
    stack.simulator.faults.add({ kind: 'status', status: 402, times: Infinity });
    const id = await caller.submit();
    await eventually(async () => expect((await stack.admin.get('/outages')).data).toHaveLength(1));
    stack.simulator.faults.clear();
    await caller.reaches(id, 'succeeded');
  });
});
