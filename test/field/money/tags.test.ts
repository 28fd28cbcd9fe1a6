import { afterEach, describe, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { batchFile, chat, nanos, usd } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

describe('Tags', () => {
  const stack = useStack('embedded');
  afterEach(() => stack.ledgerMatchesBill());

  const budgetOf = ({ department }, tag, period = 'day') =>
    `/budgets/tag/${encodeURIComponent(`${department}:${tag}`)}/${period}`;
  const usageOf = async ({ department }, tag) => {
    const query = `from=2000-01-01&to=2100-01-01&department=${department}&tag=${tag}&group_by=tag_value`;
    return Object.fromEntries(
      (await stack.admin.get(`/usage?${query}`)).data.map((row) => [row.group.tag_value, row.calls]),
    );
  };
  const tagged = (tags) => ({ headers: { 'x-sluice-tags': tags } });

  test("come from the body, the headers and the key, and a caller cannot change the key's", async () => {
    const caller = await stack.caller();
    await stack.admin.ok('PATCH', `/keys/${caller.keyId}`, { tags: { project: 'fixed' } });
    const body = chat('Hi', { user: 'u1', session_id: 's1', metadata: { feature: 'search', project: 'mine' } });
    const headers = tagged('project=other, city=K%C3%B6ln%2C DE');
    const expected = { end_user: 'u1', session: 's1', feature: 'search', project: 'fixed', city: 'Köln, DE' };
    const input = {
      input_file_id: (await caller.upload(batchFile(1, () => body))).id,
      endpoint: '/v1/chat/completions',
    };
    const batch = await caller.ok('POST', '/batches', { ...input, completion_window: '24h' }, headers);
    await caller.batchEnded(batch.id);
    const jobs = [
      await caller.jobOf(await caller.complete(body, headers)),
      await caller.finished((await caller.ok('POST', '/jobs', { body }, headers)).id),
      (await stack.admin.get(`/jobs?batch_id=${batch.id}`)).data[0],
    ];
    expect(jobs.map(({ tags }) => tags)).toEqual([expected, expected, expected]);
    expect(jobs[0].metadata).toEqual(body['metadata']);
    expect(await Promise.all(['end_user', 'project', 'session'].map((tag) => usageOf(caller, tag)))).toEqual([
      { u1: 3 },
      { fixed: 3 },
      {},
    ]);
  });

  test.each(['a', '=b', 'a=', 'a=100%', 'a=%00', `a=${'x'.repeat(201)}`])('the header %j is refused', async (tags) => {
    const { body } = await (await stack.caller()).complete(chat(), tagged(tags));
    expect(body.error).toMatchObject({ code: 'invalid_request', param: 'x-sluice-tags' });
  });

  test('a budget for each value counts earlier spending, binds each alone, and gives way to a value of its own', async () => {
    const caller = await stack.caller();
    const odd = 'a/b:c=d "e"';
    const call = (user) => caller.complete(chat('Hi', { user }));
    const [attempt] = (await caller.jobOf(await call(odd))).attempts;
    await stack.admin.put(budgetOf(caller, 'end_user=*'), { limit_usd: attempt.hold_usd });
    const refused = await call(odd);
    expect([refused.status, refused.body.error.message]).toEqual([402, expect.stringContaining(`end_user=${odd}`)]);
    const elsewhere = await stack.caller();
    const others = [call('x'), call(undefined), elsewhere.complete(chat('Hi', { user: odd }))];
    expect((await Promise.all(others)).map(({ status }) => status)).toEqual([200, 200, 200]);
    const own = budgetOf(caller, `end_user=${odd}`);
    expect(await stack.admin.get(own)).toMatchObject({ inherited: true, spent_usd: attempt.cost_usd });
    expect((await stack.admin.send('DELETE', own)).body.error.code).toBe('budget_inherited');

    const waiting = await caller.submit(chat('Hi', { user: odd }), { on_budget_exhausted: 'wait' });
    expect((await caller.reaches(waiting, 'waiting_for_budget')).waiting.message).toContain(odd);
    await stack.admin.put(own, { limit_usd: '1' });
    expect((await caller.finished(waiting)).status).toBe('succeeded');
    const { data } = await caller.ok('GET', '/budget', undefined, tagged(`end_user=${odd}`));
    expect(data).toMatchObject([{ scope: 'tag', limit_usd: '1.00', inherited: false }]);
    expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
  });

  test("a batch's lines are bound by their own tags, and a correction reaches the tag's balance", async () => {
    const caller = await stack.caller();
    await stack.admin.put(budgetOf(caller, 'end_user=barred'), { limit_usd: '0' });
    await stack.admin.put(budgetOf(caller, 'end_user=*'), { limit_usd: '1' });
    stack.simulator.faults.add({ kind: 'cut' });
    const lines = batchFile(2, (index) => chat('Hi', { user: index ? 'barred' : 'welcome' }));
    const { id, request_counts: counts } = await caller.batchEnded(
      await caller.startBatch(lines, { on_budget_exhausted: 'fail' }),
    );
    expect(counts).toMatchObject({ completed: 1, failed: 1 });
    await stack.ledgerMatchesBill();
    expect(await stack.admin.get(budgetOf(caller, 'end_user=welcome'))).toMatchObject({
      spent_usd: (await caller.get(`/batches/${id}`)).cost_usd,
      held_usd: '0.00',
    });
  });

  test('a charge that awaits its look-up is held for its tags, and not spent', async () => {
    const caller = await stack.caller();
    const budget = budgetOf(caller, 'session=s');
    await stack.admin.put(budget, { limit_usd: '1' });
    stack.simulator.settings.generationDelayMs = 60_000;
    stack.simulator.faults.add({ kind: 'cut' });
    const [lost, answered] = (await caller.run(chat('Hi', { session_id: 's' }))).attempts;
    expect(await stack.admin.get(budget)).toMatchObject({ spent_usd: answered.cost_usd, held_usd: lost.cost_usd });
    stack.simulator.settings.generationDelayMs = 0;
  });

  test('a budget that only alerts refuses nothing, and frees those who waited for it', async () => {
    const caller = await stack.caller({ limitUsd: '0.000001' });
    const webhook = await stack.admin.post('/webhooks', { url: 'http://127.0.0.1:9/', events: ['budget.exhausted'] });
    const waiting = await caller.submit(chat(), { on_budget_exhausted: 'wait' });
    await caller.reaches(waiting, 'waiting_for_budget');
    const address = `/budgets/department/${caller.department}/month`;
    await stack.admin.put(address, { limit_usd: '0.000001', enforcement: 'alert' });
    expect([(await caller.finished(waiting)).status, (await caller.complete()).status]).toEqual(['succeeded', 200]);
    expect((await caller.post('/explain', { body: chat() })).over_budget).toBeNull();
    await eventually(async () =>
      expect(
        (await stack.admin.get(`/webhooks/deliveries?webhook_id=${webhook.id}`)).data.map(
          ({ payload }) => payload.data,
        ),
      ).toContainEqual(expect.objectContaining({ subject: caller.department, enforcement: 'alert' })),
    );
    expect((await stack.admin.put(address, { limit_usd: '0' })).enforcement).toBe('alert');
    await stack.admin.put(address, { limit_usd: '0', enforcement: 'hard' });
    expect((await caller.complete()).status).toBe(402);
    await stack.admin.ok('DELETE', `/webhooks/${webhook.id}`);
  });

  test("the chargeback splits by a tag, and erasing an end user's id changes no total", async () => {
    const caller = await stack.caller();
    for (const user of ['forget-me', 'forget-me', '=keep', undefined]) await caller.complete(chat('Hi', { user }));
    const rowsOf = async (query) =>
      parse(await stack.admin.get(`/usage/chargeback?month=${new Date().toISOString().slice(0, 7)}${query}`), {
        columns: true,
        bom: true,
      }).filter(({ user }) => user === caller.user) as Record<string, string>[];
    const callsByValue = async () =>
      Object.fromEntries((await rowsOf('&tag=end_user')).map((row) => [row.tag_value, row.calls]));
    const whole = await rowsOf('');
    expect(await callsByValue()).toEqual({ 'forget-me': '2', "'=keep": '1', '': '1' });

    const erasure = await stack.admin.post('/end-users/erase', {
      department: caller.department,
      end_user: 'forget-me',
    });
    expect(erasure).toMatchObject({ report_rows: 1, unfinished_jobs: 0 });
    expect([await callsByValue(), await rowsOf('')]).toEqual([{ '(erased)': '2', "'=keep": '1', '': '1' }, whole]);
    const splitNanos = (await rowsOf('&tag=end_user')).reduce((sum, row) => sum + nanos(row.cost_usd), 0);
    expect(usd(splitNanos)).toBe(usd(nanos(whole[0].cost_usd)));
    // What is left is the requests themselves, which follow the retention of prompts.
    await stack.sql('UPDATE jobs SET request = NULL WHERE user_slug = $1', [caller.user]);
    expect(await tablesWith(stack, 'forget-me')).toEqual([]);
  });

  test("idle balances expire unless an admin has named the value, and old reports lose end users' ids", async () => {
    const caller = await stack.caller();
    await stack.admin.put(budgetOf(caller, 'end_user=named', 'total'), { limit_usd: '1' });
    for (const user of ['idle', 'named', 'back']) await caller.complete(chat('Hi', { user }));
    await stack.sql("UPDATE balances SET day = day - 36 WHERE scope = 'tag' AND starts_with(subject, $1)", [
      `${caller.department}:`,
    ]);
    await stack.sql("UPDATE usage_days SET day = day - 401 WHERE tag = 'end_user' AND department = $1", [
      caller.department,
    ]);
    await caller.complete(chat('Hi', { user: 'back' }));
    await stack.sql("DELETE FROM duties WHERE duty = 'tidy_tags'");
    await stack.stopWorkers();
    await stack.addWorker();
    await eventually(async () => expect(await usageOf(caller, 'end_user')).toEqual({ '(earlier)': 3, back: 1 }));
    const kept = await stack.sql(
      "SELECT split_part(subject, '=', 2) AS value FROM balances WHERE scope = 'tag' AND starts_with(subject, $1) ORDER BY 1",
      [`${caller.department}:`],
    );
    expect(kept.map(({ value }) => value)).toEqual(['back', 'back', 'named']);
  });
});
