import { readFileSync } from 'node:fs';
import { useService } from '../../e2e/workflows/test-service.js';
import { useBrowser } from '../../support/browser.js';
import { Caller, chat } from '../../support/client.js';
import { signedInAs } from '../../support/console.js';
import { describeNeeding } from '../../support/needs.js';
import { PASSWORD } from '../../support/people.js';
import { runOf, runWhen } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const asks = (tool: string, args: object) => ({
  kind: 'call_tool' as const,
  tool,
  text: JSON.stringify(args),
  match: '"tools":',
});

describeNeeding(['chromium'], 'Reviews and agents in the console', () => {
  const stack = useStack('embedded');
  const service = useService();
  const openPage = useBrowser();
  beforeAll(() => stack.admin.put('/services/shop', service.registration()));

  test("a reviewer follows a mail's link through signing in, and the run's owner sees what the agent has done", async () => {
    const lead = await signedInAs(stack, openPage, 'lead@example.com', 'finance');
    const owner = await signedInAs(stack, openPage, 'owner@example.com', 'member');
    const caller = new Caller(() => stack.url, await stack.admin.post('/keys', { user: 'owner@example.com' }));
    const reviewers = ['lead@example.com'];
    service.handlers['/refunds'] = () => ({ refunded: true });
    const approve = { reviewers, message: 'Refund <b>{{args.n}}</b> dollars?' };
    const refund = { http: { service: 'shop', path: '/refunds', body: { $expr: 'args' } }, approve };
    stack.simulator.faults.add(asks('refund', { n: 500 }), asks('refund', { n: 50 }));
    const { id } = await runOf(caller, {
      steps: { help: { agent: { call: chat('Help'), tools: { refund }, max_turns: 3 } } },
    });
    const schema = { properties: { days: { type: 'integer' } }, required: ['days'] };
    const other = await runOf(caller, {
      steps: { notice_period: { wait: { message: 'How long is the notice?', schema, reviewers } } },
    });

    await owner.go(`/runs?run=${id}`);
    await owner.page.getByText('It waits for lead@example.com.').waitFor();
    expect(await owner.page.locator('main form').count()).toBe(0);
    await owner.look('run-agent-waiting');

    await lead.go('/reviews');
    await lead.page.getByRole('link', { name: 'Reviews 2 waiting' }).waitFor();
    await lead.look('reviews');
    await lead.press('Sign out');
    await lead.page.getByRole('heading', { name: 'Sign in to Sluice' }).waitFor();
    await lead.go(`/reviews?run=${id}`);
    await lead.type(/^Mail address/, 'lead@example.com');
    await lead.type(/^Password/, PASSWORD);
    await lead.press('Sign in');
    await lead.page.getByText('Refund <b>500</b> dollars?').waitFor();
    expect(await lead.page.getByText('How long is the notice?').count()).toBe(0);
    await lead.type('Comment', 'Too much');
    await lead.page.keyboard.press('Enter');
    await lead.press('Refuse');
    await owner.page.getByText('Refund <b>50</b> dollars?').waitFor();
    await lead.page.getByText('Refund <b>50</b> dollars?').waitFor();
    await lead.press('Approve');
    await lead.page.getByText('Nothing of this run waits').waitFor();
    await lead.page.getByRole('link', { name: 'All your reviews' }).click();
    await lead.type('Days', '30');
    await lead.press('Send');
    await runWhen(caller, other.id, { output: { days: 30 } });
    await runWhen(caller, id, { status: 'succeeded' });

    await owner.press(/^help/);
    await owner.page.getByText('cut short, since it had reached its max_turns').waitFor();
    await owner.page.getByText('The service answered 200.').waitFor();
    expect(await owner.page.getByRole('list', { name: 'Transcript' }).innerText()).toMatch(
      /Turn 1[^]*Refused[^]*"n":500[^]*lead@example.com[^]*Too much[^]*Turn 2[^]*Approved[^]*"refunded": true[^]*Turn 3/,
    );
    expect(await owner.page.getByRole('list', { name: 'Transcript' }).innerText()).not.toContain('Failed');
    await owner.page.getByText('In help, 1 agent was cut short').waitFor();
    await owner.look('run-agent');
    await owner.page.getByRole('link', { name: 'Its job, in turn 2' }).click();
    await owner.page.getByRole('button', { name: 'Show the prompt and answer' }).waitFor();
    expect([...lead.problems, ...owner.problems]).toEqual([]);
  });

  test("an admin answers in a reviewer's place, looks at each step and item, and downloads the rows", async () => {
    const { page, go, press, look, type, problems } = await signedInAs(stack, openPage, 'boss@example.com', 'admin');
    const [caller, lead] = [await stack.caller(), await stack.caller()];
    await caller.put('/collections/notes', { model: 'openai/text-embedding-3-small' });
    await caller.post('/collections/notes/entries', { entries: [{ id: 'a', text: 'Refunds take five days' }] });
    service.handlers['/orders'] = () => ({ open: 2 });
    const steps = {
      orders: { http: { service: 'shop', path: '/orders' } },
      notes: { search: { collection: 'notes', query: 'refunds' } },
      help: {
        for_each: "['tea', 'rice']",
        max_items: 2,
        after: ['orders', 'notes'],
        agent: { call: chat('About {{item}}') },
      },
      check: { after: 'help', wait: { message: 'Well?', reviewers: [lead.user] } },
    };
    const { id } = await runOf(caller, { steps, output: "[{'verdict': steps.check}]" });
    await go(`/runs?run=${id}`);
    await page.getByText('you can answer in their place').waitFor();
    await type('Answer', '=Fine');
    await press('Send');
    await runWhen(caller, id, { status: 'succeeded' });
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'CSV' }).click(),
    ]);
    expect(readFileSync(await download.path(), 'utf8')).toBe(`\ufeff"verdict"\r\n"'=Fine"\r\n`);

    for (const [step, text] of [
      ['check', 'Answered by boss@example.com'],
      ['orders', 'The service answered 200.'],
      ['notes', /^a · score/],
    ]) {
      await press(new RegExp(`^${step}`));
      await page.getByText(text).waitFor();
    }
    await press(/^help/);
    await page.getByRole('list', { name: 'Transcript' }).getByText('About tea').waitFor();
    await page.getByLabel('Item').selectOption('1');
    await page.getByRole('list', { name: 'Transcript' }).getByText('About rice').waitFor();
    await look('run-agent-items');
    expect(problems).toEqual([]);
  });

  test('a form takes lists and days without JSON, and puts each fault at its field', async () => {
    const { page, go, press, look, type, problems } = await signedInAs(stack, openPage, 'desk@example.com', 'member');
    const caller = await stack.caller();
    const properties = {
      systems: { type: 'array', items: { enum: ['vpn', 'wiki'] }, minItems: 1 },
      notes: { type: 'array', items: { type: 'string' } },
      days: { type: 'integer', minimum: 1, maximum: 7 },
      since: { type: 'string', format: 'date' },
      code: { type: 'string', pattern: '^[A-Z]+$' },
    };
    const wait = { schema: { properties, required: ['systems', 'days'] }, reviewers: ['desk@example.com'] };
    const { id } = await runOf(caller, { steps: { grant: { wait } } });
    await go('/reviews');
    await page.getByText('Write a whole number that is from 1 to 7.').waitFor();
    await type('Days', '30');
    await press('Send');
    await page.getByText('That is too high.').waitFor();
    await page.getByText('That is too few. Tick at least 1.').waitFor();
    await look('review-faults');
    await page.getByRole('checkbox', { name: 'wiki' }).check();
    await type('Notes', '007\nAsked by phone\n');
    await type('Days', '7');
    await type('Since', '1 March 1998');
    await type('Code', 'a');
    await press('Send');
    await page.getByText('This must match pattern').waitFor();
    await type('Code', 'A');
    await press('Send');
    const output = { systems: ['wiki'], notes: ['007', 'Asked by phone'], days: 7, since: '1998-03-01', code: 'A' };
    await runWhen(caller, id, { output });
    expect(problems.filter((problem) => !problem.includes('400'))).toEqual([]);
  });

  test('the item that waits is shown first, and a tool that failed is named in the run and in the list', async () => {
    const { page, go, look, problems } = await signedInAs(stack, openPage, 'head@example.com', 'admin');
    const caller = await stack.caller();
    const share = { value: '1 / item', approve: { if: 'item == 1' } };
    const help = { for_each: '[0, 1]', max_items: 2, agent: { call: chat('Help'), tools: { share } } };
    const { id } = await runOf(caller, { steps: { help } });
    await runWhen(caller, id, { status: 'waiting_for_input', steps: { help: { items: { done: 1 } } } });
    await go(`/runs?run=${id}`);
    await page.getByText('In help, 1 tool call failed. The first error:').waitFor();
    expect(await page.getByLabel('Item').locator('option:checked').innerText()).toBe('1 (waits)');
    await look('run-agent-troubles');
    await go('/runs');
    await page.getByText('1 tool call failed').waitFor();
    await look('runs-troubles');
    expect(problems).toEqual([]);
  });
});
