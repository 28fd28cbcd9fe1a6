import { expect, test } from '@jest/globals';
import { chat } from '../../support/client.js';
import { callerFor, newPerson } from '../../support/people.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded');
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();

test('an approval and an increase each keep their own amount and end, through new alerts and a removed limit', async () => {
  const person = await newPerson(stack, 'one@example.com', 'grants');
  const path = `/budgets/user/${person.user}/day`;
  await stack.admin.put('/budget-defaults/grants/day', { limit_usd: 5 });
  const march = inDays(96);
  await stack.admin.put(`${path}/increase`, { amount_usd: 1, expires_at: march });
  const request = await person.post('/budget-requests', { budget: path.slice('/budgets/'.length), amount_usd: 50 });
  await stack.admin.post(`/budget-requests/${request.id}/approve`);
  const budget = await stack.admin.get(path);
  expect((await stack.admin.send('PUT', path, { enforcement: 'alert' })).status).toBe(409);
  const increases = [
    { amount_usd: '50.00', expires_at: request.budget_now.resets_at },
    { amount_usd: '1.00', expires_at: march },
  ];
  expect(budget).toMatchObject({ limit_usd: '56.00', increases, increase: { ...increases[0], amount_usd: '51.00' } });

  expect(await stack.admin.put(path, { alert_percents: [10] })).toMatchObject({
    inherited: true,
    alert_percents: [10],
  });
  expect(await stack.admin.put(path, budget)).toMatchObject({ inherited: true, base_limit_usd: '5.00' });
  await stack.admin.put(path, { limit_usd: 20 });
  await stack.admin.ok('DELETE', path);
  expect(await stack.admin.get(path)).toMatchObject({ inherited: true, limit_usd: '56.00', increases });
  await stack.admin.post(`${path}/increases`, { amount_usd: 2, expires_at: inDays(2) });
  expect((await stack.admin.ok('DELETE', `${path}/increases/${budget.increases[0].id}`)).limit_usd).toBe('8.00');
  expect((await stack.admin.put(`${path}/increase`, { amount_usd: 4, expires_at: march })).limit_usd).toBe('9.00');
  await stack.admin.ok('DELETE', '/budget-defaults/grants/day');
  expect((await stack.admin.send('GET', path)).status).toBe(404);
});

test('what stops a person is named with its shortfall, be it a budget with money left or a tag, until the call would fit', async () => {
  const person = await newPerson(stack, 'two@example.com', 'stops');
  const caller = await callerFor(stack, person.user);
  const stopping = async () =>
    (await person.get('/allowance')).data.filter(({ shortfall_usd: lacks }) => lacks !== null);
  await stack.admin.put(`/budgets/user/${person.user}/month`, { limit_usd: '0.000001' });
  expect(await stopping()).toEqual([]);
  expect((await caller.complete()).status).toBe(402);
  const [budget] = await stopping();
  expect(budget).toMatchObject({ id: `user/${person.user}/month`, status: 'on_track' });
  const stoppedBy = async () => (await stack.admin.get('/accounts?scope=user&parent=stops')).data[0].stopped_by;
  expect(await stoppedBy()).toBe(budget.name);
  const request = await person.post('/budget-requests', { budget: budget.id, amount_usd: budget.shortfall_usd });
  expect(request.shortfall_usd).toBe(budget.shortfall_usd);
  await stack.admin.post(`/budget-requests/${request.id}/approve`);
  expect([await stopping(), await stoppedBy()]).toEqual([[], null]);
  expect((await caller.complete()).status).toBe(200);

  await stack.admin.ok('DELETE', `/budgets/${budget.id}`);
  await stack.admin.put('/budgets/tag/stops:project=*/day', { limit_usd: 0 });
  const job = await caller.submit(chat(), { on_budget_exhausted: 'wait', metadata: { project: 'x' } });
  await caller.reaches(job, 'waiting_for_budget');
  expect((await person.get('/allowance')).binding).toBe('tag/stops:project=x/day');

  await stack.admin.put('/budgets/department/stops/day', { limit_usd: 0 });
  const { data } = await stack.admin.get(`/accounts?scope=key&parent=${person.user}`);
  expect(data[0].stopped_by).toBe('The daily budget of department "stops"');
  expect((await stack.admin.get('/setup')).budget).toBe(false);
});

test('a key is active exactly when it works, and an invitation says when it has run out', async () => {
  const caller = await stack.caller();
  const { user, department, keyId } = caller;
  const state = async () => [
    (await stack.admin.get(`/keys/${keyId}`)).status,
    (await stack.admin.send('POST', `/keys/${keyId}/chat`, chat())).status,
  ];
  expect(await state()).toEqual(['active', 200]);
  await stack.admin.put(`/users/${user}`, { department, disabled: true });
  expect(await state()).toEqual(['user_disabled', 409]);
  await stack.admin.put(`/users/${user}`, { department, disabled: false });
  await stack.sql('UPDATE api_keys SET expires_at = now() WHERE id = $1', [keyId]);
  expect(await state()).toEqual(['expired', 409]);

  await stack.admin.post('/invitations', { people: 'late@example.com', department });
  expect((await stack.admin.get('/users/late@example.com')).status).toBe('invited');
  await stack.sql(`UPDATE invitations SET expires_at = now() - interval '1 s'`);
  expect((await stack.admin.get('/users?search=late@')).data[0].status).toBe('invitation_expired');
});
