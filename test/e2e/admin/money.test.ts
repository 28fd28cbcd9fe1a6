import { afterAll, describe, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { batchFile, chat, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { startMailServer } from '../../support/servers/mail-server.js';
import { callerFor, newPerson } from '../../support/people.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

describe('Following the money', () => {
  let smtp;
  const stack = useStack('embedded', async () => ({
    env: (smtp = await startMailServer()).env,
    config: 'time_zone: Asia/Kolkata',
  }));
  afterAll(() => smtp.stop());

  test('jobs are found by time, model, key, tag and cost, in pages, and exported with tags and totals', async () => {
    const finance = await newPerson(stack, 'books@example.com', 'office', 'finance');
    const { user } = await stack.caller({ department: 'legal' });
    const caller = await callerFor(stack, user, 'Drafts');
    const cheap = await caller.run(chat('Hi'), { metadata: { project: '=a' } });
    const dear = await caller.run(chat('Hi '.repeat(300), { model: 'openai/gpt-4o' }), { metadata: { project: 'b' } });
    const routed = await caller.run(chat('Hi '.repeat(30), { model: 'general' }));
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(1)));
    const later = await caller.submit(chat(), { run_at: Date.now() / 1000 + 3600, metadata: { project: 'b' } });
    const line = (await stack.admin.get(`/jobs?batch_id=${batch.id}`)).data[0];
    const { today } = await finance.get('/session');
    const ids = async (query) => (await finance.get(`/jobs?${query}`)).data.map(({ id }) => id);

    expect(await ids(`key=${caller.keyId}`)).toEqual([later, line.id, routed.id, dear.id, cheap.id]);
    expect([
      await ids('model=openai/gpt-4o'),
      await ids('route=general'),
      await ids(`min_cost_usd=${dear.cost_usd}`),
    ]).toEqual([[dear.id], [routed.id], [dear.id]]);
    expect(await ids(`model=${routed.attempts[0].model}`)).toContain(routed.id);
    expect([await ids('tag=project=b'), await ids('tag=project&status=succeeded')]).toEqual([
      [later, dear.id],
      [dear.id, cheap.id],
    ]);
    expect(await ids(`from=${dear.created_at}&to=${routed.created_at}`)).toEqual([dear.id]);
    expect([(await ids(`from=${today}&to=${today}&department=Legal`)).length, await ids('to=2001-01-01')]).toEqual([
      5,
      [],
    ]);
    const paged = [];
    for (
      let page = await ids('sort=cost&limit=2');
      page.length > 0;
      page = await ids(`sort=cost&limit=2&after=${page.at(-1)}`)
    )
      paged.push(...page);
    expect([paged, paged[0], paged.length]).toEqual([await ids('sort=cost'), dear.id, 5]);

    const { total } = await finance.get(`/usage?from=${today}&to=${today}&department=Legal`);
    const rows = parse(await finance.get('/jobs/export?sort=cost'), { bom: true, columns: true });
    expect(rows.at(-1)).toMatchObject({
      job: 'Total',
      cost_usd: total.cost_usd,
      input_tokens: String(total.input_tokens),
    });
    expect(rows.find(({ job }) => job === cheap.id)).toMatchObject({
      'tag:project': "'=a",
      key_name: expect.stringMatching(/^Drafts …/),
    });
    const usage = parse(await finance.get(`/usage/export?from=${today}&to=${today}&group_by=key`), {
      bom: true,
      columns: true,
    });
    expect(usage).toMatchObject([
      { key_name: expect.stringMatching(/^Drafts/) },
      { key: 'Total', cost_usd: total.cost_usd },
    ]);
    const { data: hours } = await finance.get(`/usage/hours?from=${today}&to=${today}`);
    expect([
      hours.length,
      hours[0].hour.slice(11, 16),
      hours.reduce((sum, hour) => sum + nanos(hour.cost_usd), 0),
    ]).toEqual([24, '18:30', nanos(total.cost_usd)]);
  });

  test('a charge that is written off leaves the search by cost, and finance sees no message that may quote a prompt', async () => {
    const [finance, caller] = [await newPerson(stack, 'audit@example.com', 'office', 'finance'), await stack.caller()];
    stack.simulator.faults.add({ kind: 'status', status: 400, message: 'About Private' });
    await caller.run(chat('Private'));
    expect(JSON.stringify(await finance.get(`/jobs?user=${caller.user}`))).not.toContain('Private');
    const { id } = await caller.run();
    await stack.sql("UPDATE attempts SET charge = 'unconfirmed' WHERE job_id = $1", [id]);
    const search = async () => (await finance.get(`/jobs?user=${caller.user}&min_cost_usd=0.000000001`)).data.length;
    expect(await search()).toBe(1);
    await finance.post(`/charges/${id}.1/write-off`);
    expect(await search()).toBe(0);
  });

  test('a request goes to whoever may grant it, is granted once, and lets waiting work run', async () => {
    const [member, manager, finance] = [
      await newPerson(stack, 'm@example.com', 'sales'),
      await newPerson(stack, 'boss@example.com', 'sales', 'manager'),
      await newPerson(stack, 'f@example.com', 'office', 'finance'),
    ];
    await stack.admin.put(`/budgets/user/${member.user}/total`, { limit_usd: '5' });
    await stack.admin.put('/budgets/department/sales/month', { limit_usd: '0.000001' });
    const caller = await callerFor(stack, member.user);
    const job = await caller.submit(chat(), { on_budget_exhausted: 'wait' });
    await caller.reaches(job, 'waiting_for_budget');
    expect((await member.get('/allowance')).binding).toBe('department/sales/month');

    const ask = (budget, note?) => member.send('POST', '/budget-requests', { budget, amount_usd: '2', note });
    const { id } = (await ask('department/sales/month', '<b>For a tender</b>')).body;
    expect([(await ask('department/sales/month')).status, (await ask('department/legal/month')).status]).toEqual([
      409, 404,
    ]);
    expect(await smtp.mailTo(finance.user, /asks for/)).toMatchObject({
      html: false,
      text: expect.stringContaining('<b>For a tender</b>'),
    });
    expect((await manager.send('POST', `/budget-requests/${id}/approve`)).status).toBe(403);
    const approvals = await Promise.all(times(2, () => finance.send('POST', `/budget-requests/${id}/approve`)));
    expect(approvals.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(await finance.get('/budgets/department/sales/month')).toMatchObject({
      limit_usd: '2.000001',
      base_limit_usd: '0.000001',
    });
    expect((await caller.finished(job)).status).toBe('succeeded');
    await smtp.mailTo(member.user, /was approved/);

    const own = (await ask(`user/${member.user}/total`)).body;
    await smtp.mailTo(manager.user, /asks for/);
    await manager.post(`/budget-requests/${own.id}/approve`);
    expect((await member.get(`/budgets/user/${member.user}/total`)).limit_usd).toBe('7.00');
    await stack.admin.post(`/users/${member.user}/erasure`);
    await eventually(async () => expect(await tablesWith(stack, 'For a tender')).toEqual([]));
  });

  test("an alert is mailed to the budget's owner and their manager, with a key by its name", async () => {
    const [member, manager] = [
      await newPerson(stack, 'spender@example.com', 'shop'),
      await newPerson(stack, 'keeper@example.com', 'shop', 'manager'),
    ];
    const caller = await callerFor(stack, member.user, 'Till');
    await stack.admin.put(`/budgets/key/${caller.keyId}/day`, { limit_usd: '0.001', alert_percents: [1] });
    await caller.complete(chat('Hi '.repeat(200)));
    for (const { user } of [member, manager])
      expect((await smtp.mailTo(user, /has reached 1%/)).text).toContain('key "Till …');
  });
});
