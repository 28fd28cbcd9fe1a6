import { describe, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { batchFile, chat, MODEL, nanos } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

describe('Reports and budget options', () => {
  const stack = useStack('embedded');

  test('usage is grouped and filtered, and the chargeback equals the ledger after corrections and write-offs', async () => {
    const caller = await stack.caller();
    await stack.admin.put('/routes/cached', { models: [MODEL], cache_ttl_seconds: 60 });
    stack.simulator.faults.add({ kind: 'cut' }, { kind: 'reset' });
    const { id } = await caller.run(chat(), { metadata: { project: 'a' } });
    await stack.admin.post(`/charges/${id}.2/write-off`);
    for (let count = 0; count < 2; count++)
      await caller.complete(chat('Hi', { model: 'cached', metadata: { project: 'b' } }));
    await caller.batchEnded(
      await caller.startBatch(
        batchFile(4, () => chat('Hi', { model: 'gpt-4o' })),
        { metadata: { project: 'c' } },
      ),
    );
    await eventually(async () => expect((await stack.admin.get('/charges?flag=unconfirmed')).data).toEqual([]));

    const { today } = await stack.admin.get('/session');
    const usage = (query) => stack.admin.get(`/usage?from=${today}&to=${today}&${query}`);
    expect((await usage('tag=project&group_by=tag_value,route')).data).toMatchObject([
      { group: { tag_value: 'c', route: '' }, calls: 4, output_tokens: 44 },
      { group: { tag_value: 'a' }, calls: 3, failures: 2, cost_usd: (await caller.job(id)).cost_usd },
      { group: { tag_value: 'b', route: 'cached' }, calls: 1, cache_hits: 1 },
    ]);
    expect((await usage(`model=openai/gpt-4o&user=${caller.user}`)).total.calls).toBe(4);
    const { data: folded } = await usage('group_by=day,model&top=1');
    expect(folded.map(({ group, calls }) => [group.model, calls])).toEqual([
      ['openai/gpt-4o', 4],
      ['(others)', 4],
    ]);
    const rows = parse(await stack.admin.get(`/usage/chargeback?month=${today.slice(0, 7)}`), {
      bom: true,
      columns: true,
    });
    expect(rows.reduce((sum, row) => sum + nanos(row.cost_usd), 0)).toBe((await stack.books()).ledgerNanos);
    expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
  });

  test("a department's default binds its users, new ones too, until they have their own limit or move", async () => {
    const first = await stack.caller();
    const { department } = first;
    await stack.admin.put(`/budget-defaults/${department}/day`, { limit_usd: '0' });
    const second = await stack.caller({ department });
    const statuses = async () => [(await first.complete()).status, (await second.complete()).status];
    expect(await statuses()).toEqual([402, 402]);
    await stack.admin.put(`/budgets/user/${first.user}/day`, { limit_usd: '1' });
    expect(await statuses()).toEqual([200, 402]);
    await stack.admin.ok('DELETE', `/budgets/user/${first.user}/day`);
    await stack.admin.put(`/users/${second.user}`, { department: (await stack.caller()).department });
    expect(await statuses()).toEqual([402, 200]);
    await stack.admin.ok('DELETE', `/budget-defaults/${department}/day`);
    expect(await statuses()).toEqual([200, 200]);
  });

  test('a temporary increase frees waiting work, and then expires', async () => {
    const caller = await stack.caller({ limitUsd: '0' });
    const id = await caller.submit(chat(), { on_budget_exhausted: 'wait' });
    await caller.reaches(id, 'waiting_for_budget');
    expect((await stack.admin.get('/accounts?scope=department')).data).toContainEqual(
      expect.objectContaining({ id: caller.department, waiting_jobs: 1 }),
    );
    const raised = await stack.admin.put(`/budgets/department/${caller.department}/month/increase`, {
      amount_usd: '2',
      expires_at: Date.now() / 1000 + 3600,
    });
    expect([raised.limit_usd, raised.base_limit_usd, (await caller.finished(id)).status]).toEqual([
      '2.00',
      '0.00',
      'succeeded',
    ]);
    await stack.sql(
      `UPDATE budgets SET increases = jsonb_set(increases::jsonb, '{0,until}', to_jsonb(now() - interval '1 s'))`,
    );
    expect((await caller.complete()).status).toBe(402);
  });
});
