import { expect, test } from '@jest/globals';
import { chat } from '../../support/client.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded');
const found = async (search) =>
  (await stack.admin.get(`/audit-log?limit=1000&search=${encodeURIComponent(search)}`)).data;

test("each entry is a sentence with what changed, and is found by a person's address or name, or a thing's name", async () => {
  await stack.admin.put('/departments/legal');
  await stack.admin.post('/invitations', { people: 'carol@corp.test', department: 'legal', dry_run: true });
  await stack.admin.put('/users/carol%40corp.test', { department: 'legal', name: 'Carol Wu' });
  const { id } = await stack.admin.post('/keys', { user: 'carol@corp.test', name: 'Nightly' });
  const { hint } = await stack.admin.post(`/keys/${id}/rotate`);
  for (const limit of [5, 0]) await stack.admin.put('/budgets/user/carol%40corp.test/month', { limit_usd: limit });
  await stack.admin.send('POST', `/keys/${id}/chat`, chat('Hi', { model: 'general' }));

  const key = `the key “Nightly …${hint}” of carol@corp.test`;
  const entries = await found('carol@corp.test');
  expect(entries.map(({ summary }) => summary).reverse()).toEqual([
    'The admin key previewed an invitation of 1 person to legal, which added nobody.',
    'The admin key created the user carol@corp.test.',
    `The admin key made ${key}.`,
    `The admin key rotated ${key}.`,
    'The admin key set the monthly budget of the user carol@corp.test.',
    'The admin key changed the monthly budget of the user carol@corp.test.',
    expect.stringMatching(new RegExp(`^The admin key tried to ask general with ${key}, but was refused`)),
  ]);
  expect(entries[1].changes).toEqual([{ field: 'limit', before: '$5.00', after: '$0.00' }]);
  expect([(await found('carol wu')).length, (await found('nightly')).length, await found('nobody-else')]).toEqual([
    6,
    3,
    [],
  ]);
});

test('every endpoint that is logged has a sentence of its own, also for an entry that holds nothing more', async () => {
  const { paths } = await (await fetch(`${stack.url}/openapi.json`)).json();
  const unlogged = /sign-in(?!\/finish)|explain|trials\/estimate|settings\/plan|invitations\/sheet/;
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods)
      .filter(
        ([method, { summary }]) =>
          path.startsWith('/admin/') && (method !== 'get' || /audit log/.test(summary)) && !unlogged.test(path),
      )
      .map(([method]) => [
        method === 'get' ? 'VIEW' : method.toUpperCase(),
        path.slice('/admin/v1/'.length).replace(/\{\w+\}/g, 'x%E0'),
      ]),
  );
  for (const [index, [action, target]] of operations.entries())
    await stack.sql(
      `INSERT INTO audit_log (id, actor, role, address, action, target, after) VALUES ($1, 'earlier', 'admin', '', $2, $3, '"[too large]"')`,
      [`audit_0${index}`, action, target],
    );
  const summaries = (await found('earlier')).map(({ summary }) => summary);
  expect(summaries.length).toBe(operations.length);
  expect(summaries.length).toBeGreaterThan(60);
  expect(summaries.filter((summary) => / used [A-Z]|undefined|[{}]/.test(summary))).toEqual([]);
});
