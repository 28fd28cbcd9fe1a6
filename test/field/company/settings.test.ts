import { describe, expect, test } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { chat, MODEL } from '../../support/client.js';
import { times } from '../../support/eventually.js';
import { managingKey, newPerson } from '../../support/people.js';
import { say } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const EVERYTHING = {
  '/departments/legal': {
    name: 'no',
    weight: 3,
    lane: 'economy',
    allowed_models: ['cheap'],
    labels: { cost_centre: '0042' },
    retention: { prompts_days: 3 },
    managers_read_content: false,
  },
  '/users/bot': { department: 'legal', name: 'Bot', role: 'finance' },
  '/budgets/organization/default/month': { limit_usd: 900 },
  '/budgets/department/legal/month': { limit_usd: '0.000000001', enforcement: 'alert', alert_percents: [90] },
  '/budgets/user/ann@example.com/day': { limit_usd: '2' },
  '/budgets/tag/legal:path=a%2Fb/total': { limit_usd: '2' },
  '/budget-defaults/legal/month': { limit_usd: '20' },
  '/rate-limits/user/bot': { max_concurrent: 2 },
  [`/rate-limits/model/${encodeURIComponent(MODEL)}`]: { requests_per_minute: 6000 },
  '/routes/cheap': {
    models: [MODEL],
    shadow: { model: 'openai/gpt-4o', percent: 1, budget: 'department/legal/month' },
  },
  '/templates/summary': { department: 'legal', body: chat('Two lines:\n  {{text}} # 1e3 ') },
  '/services/crm': {
    base_url: 'http://127.0.0.1:9/api',
    departments: ['legal'],
    headers: { 'x-key': 'a-stored-value' },
  },
  '/workflows/greet': { steps: { z: say('Hi'), a: say('Ho') } },
};

describe('Settings in a file', () => {
  const [source, stack] = [useStack('embedded'), useStack('embedded')];
  let ci;
  let exported: string;
  const apply = (settings, ...flags) => {
    writeFileSync(join(stack.folder, 'settings.yaml'), typeof settings === 'string' ? settings : stringify(settings));
    return ci.run('apply', 'settings.yaml', ...flags);
  };

  test('what GET gives, PUT takes back and changes nothing', async () => {
    await newPerson(source, 'ann@example.com', 'legal');
    for (const [path, body] of Object.entries(EVERYTHING)) await source.admin.put(path, body);
    await source.admin.put('/budgets/organization/default/month/increase', {
      amount_usd: '5',
      expires_at: '2100-01-01T00:00:00Z',
    });
    const before = await source.admin.get('/settings');
    for (const [path, body] of Object.entries(EVERYTHING))
      await source.admin.put(
        path,
        await (/rate-limits|defaults/.test(path) ? source.admin.put(path, body) : source.admin.get(path)),
      );
    expect(await source.admin.get('/settings')).toEqual(before);
    const typo = { ...(await source.admin.get('/departments/legal')), wieght: 2 };
    expect((await source.admin.send('PUT', '/departments/legal', typo)).status).toBe(400);
  });

  test('exporting, applying to an empty installation and exporting again gives the same file', async () => {
    const runner = await managingKey(source, 'ci', 'admin');
    await source.admin.put(`/budgets/key/${runner.caller.keyId}/day`, { limit_usd: '1' });
    exported = (await runner.run('export')).stdout;
    expect(exported).not.toMatch(/sk-sluice|key_|a-stored-value/);
    expect(Object.values(parse(exported)).map((section) => Object.keys(section).length)).toEqual([
      2, 3, 4, 1, 2, 1, 1, 1, 1,
    ]);

    ci = await managingKey(stack, 'ci', 'admin');
    const empty = await stack.admin.get('/settings');
    expect(await apply(exported, '--dry-run')).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('+ departments legal\n    name: "no"'),
    });
    expect(await stack.admin.get('/settings')).toEqual(empty);
    expect(await apply(exported)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('no user "ann@example.com" yet'),
    });
    expect((await ci.run('export')).stdout).toBe(exported);
    expect(await apply(exported, '--dry-run', '--prune')).toMatchObject({ status: 0, stdout: 'Nothing to change.\n' });
    expect((await stack.admin.get('/budgets/user/bot/month')).limit_usd).toBe('20.00');
    const [entry] = (await stack.admin.get('/audit-log?search=settings')).data;
    expect([entry.actor, entry.key_id, entry.after.changes.length]).toEqual(['ci', ci.caller.keyId, 13]);
  });

  test('every fault is named at once, and nothing is applied', async () => {
    const { status, stderr } = await apply({
      departments: { fine: null, heavy: { weight: 0 } },
      users: { lost: { department: 'absent' }, 'bo@example.com': { department: 'fine' }, ci: { department: 'fine' } },
      budgets: {
        'department/fine/month': { limit_usd: 5 },
        'department/absent/month': { limit_usd: 5 },
        'fine/month': { limit_usd: 5 },
      },
      routes: { odd: { models: ['no/such'] } },
      workflows: { broken: { definition: { steps: { a: { value: 'steps.absent' } } } } },
      budget: {},
    });
    expect([status, stderr.trim().split('\n').length]).toEqual([1, 10]);
    expect((await ci.run('export')).stdout).toBe(exported);
  });

  test('an entry is whole, and only --prune removes, from the sections that are there', async () => {
    const { users, departments } = parse(exported);
    const file = {
      departments: { ...departments, legal: { weight: 4 } },
      users: { ...users, bot: undefined },
      routes: {},
    };
    const { stdout } = await apply(file);
    expect(stdout).toMatch(/weight: 3 -> 4\n.*lane: "economy" -> \(not set\)[^]*--prune: users bot, routes cheap/);
    expect((await apply({ users: {} }, '--prune')).stderr).toContain('the user who applies the file');
    await newPerson(stack, 'ann@example.com', 'legal');
    expect((await apply(file, '--prune')).stdout).toBe('- users bot (archived)\n- routes cheap\nApplied 2 changes.\n');
    expect((await stack.admin.get('/users?department=legal')).data).toMatchObject([{ id: 'ann@example.com' }]);
    expect((await stack.admin.get('/templates/summary')).version).toBe(1);
  });

  test('calls go on while many limits are applied', async () => {
    const callers = await Promise.all(times(4, () => stack.caller()));
    let isApplying = true;
    const calling = Promise.all(
      callers.map(async (caller) => {
        const statuses = new Set();
        while (isApplying) statuses.add((await caller.complete()).status);
        return [...statuses];
      }),
    );
    for (const limit of times(8, (n) => 100_000 + n)) {
      const each = (id, value) =>
        Object.fromEntries(callers.map(({ department }) => [id(department), value]).reverse());
      const budgets = {
        'organization/default/month': { limit_usd: limit },
        ...each((one) => `department/${one}/day`, { limit_usd: limit }),
      };
      await ci.post('/settings/apply', {
        settings: { budgets, rate_limits: each((one) => `department/${one}`, { requests_per_minute: limit }) },
      });
    }
    isApplying = false;
    expect(await calling).toEqual(Array(4).fill([200]));
  });
});
