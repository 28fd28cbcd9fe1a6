import { expect, test } from '@jest/globals';
import { Client } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded');
const statusOf = async (key) => (await new Client(() => stack.url, key, '/v1').send('GET', '/budget')).status;
const stops = (key) => eventually(async () => expect(await statusOf(key)).toBe(401));
const rotate = async ({ keyId }, body?) => (await stack.admin.post(`/keys/${keyId}/rotate`, body)).key;

test('during the overlap both secrets work as one key, and after it only the new one', async () => {
  const caller = await stack.caller();
  const fresh = await rotate(caller, { overlap_seconds: 4 });
  const { id } = await caller.run();
  expect((await new Client(() => stack.url, fresh, '/v1').get(`/jobs/${id}`)).status).toBe('succeeded');
  expect(await stack.sql('SELECT key_id FROM all_jobs')).toEqual([{ key_id: caller.keyId }]);
  await stops(caller.key);
  expect(await statusOf(fresh)).toBe(200);
});

test('a rotation with no overlap, and a revocation, end every older secret', async () => {
  const [leaked, revoked] = [await stack.caller(), await stack.caller()];
  const second = await rotate(leaked, { overlap_seconds: 3600 });
  const third = await rotate(leaked);
  await rotate(revoked, { overlap_seconds: 3600 });
  await stack.admin.ok('DELETE', `/keys/${revoked.keyId}`);
  await Promise.all([leaked.key, second, revoked.key].map(stops));
  expect(await statusOf(third)).toBe(200);
  const refusal = await stack.admin.send('POST', `/keys/${leaked.keyId}/rotate`, { overlap_seconds: 8 * 86_400 });
  expect([refusal.status, refusal.body.error.param]).toEqual([400, 'overlap_seconds']);
});
