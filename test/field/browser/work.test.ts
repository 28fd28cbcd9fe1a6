import { beforeAll, expect, test } from '@jest/globals';
import { useBrowser } from '../../support/browser.js';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { signedInAs } from '../../support/console.js';
import { QUICK_ECONOMY } from '../../support/economy.js';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { callerFor } from '../../support/people.js';
import { runOf } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const ME = 'lead@example.com';
const csv = (name: string, text: string) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

describeNeeding(['chromium'], "A manager's work", () => {
  const stack = useStack('embedded', { env: { ...QUICK_ECONOMY, SLUICE_MAX_ATTEMPTS: '1' } });
  const openPage = useBrowser();
  let [user, page, caller] = [undefined, undefined, undefined];
  const latestJob = async () => (await stack.admin.get('/jobs')).data[0];
  const lastMessages = async () => (await stack.admin.get(`/jobs/${(await latestJob()).id}/content`)).request.messages;
  const say = async (text: string) => {
    await user.type(/^Prompt/, text);
    await user.press('Send');
  };
  const emptied = () => eventually(async () => expect(await page.getByLabel(/^Prompt/).inputValue()).toBe(''));

  beforeAll(async () => {
    ({ page } = user = await signedInAs(stack, openPage, ME, 'manager', 'legal'));
    caller = await callerFor(stack, ME, 'First');
    await callerFor(stack, ME, 'Second');
  });

  test('the playground holds a conversation, shows an answer that was cut, and Stop cancels the job', async () => {
    await user.go('/playground');
    await user.type('System prompt', 'Be brief');
    await say('One');
    await emptied();
    await user.type('Most tokens', '2');
    await say('Two');
    await page.getByText('The answer was cut off').waitFor();
    expect((await lastMessages()).map(({ role }) => role)).toEqual(['system', 'user', 'assistant', 'user']);
    await user.look('playground');

    stack.simulator.holdAnswers();
    await say('Three');
    await stack.callsInFlight(1);
    await user.press('Stop');
    await page.getByText('You stopped this answer').waitFor();
    await eventually(async () => expect((await latestJob()).status).toBe('cancelled'));
    stack.simulator.resume();
  });

  test("a template's versions are read, compared, tried and restored", async () => {
    const save = (verb) =>
      stack.admin.put('/templates/letter', {
        department: 'legal',
        body: { model: MODEL, messages: [{ role: 'user', content: `${verb} this: {{text}}` }] },
      });
    await save('Shorten');
    await save('Translate');
    await user.go('/templates');
    await user.press('letter');
    await user.press('Compare with 2');
    await page.locator('del', { hasText: 'Shorten' }).waitFor();
    await page.locator('ins', { hasText: 'Translate' }).waitFor();
    await user.look('versions');
    await user.press('Restore');
    await page
      .getByRole('dialog', { name: /^Restore version 1/ })
      .getByRole('button', { name: 'Restore' })
      .click();
    await page.getByText('Version 1 is restored, as version 3.').waitFor();

    await page
      .getByRole('row', { name: /^Version 2/ })
      .getByRole('link', { name: 'Try' })
      .click();
    await user.type(/^text/, 'Hallo');
    await user.press('Send');
    await eventually(async () =>
      expect(await latestJob()).toMatchObject({ template: 'letter@2', status: 'succeeded' }),
    );
    await say('Again');
    await emptied();
    expect(await lastMessages()).toMatchObject([
      { content: 'Translate this: Hallo' },
      { role: 'assistant' },
      { content: 'Again' },
    ]);
  });

  test("a sheet's prompt outlives its payer and its file, and the batch that starts is the one on the screen, with one card for its retry", async () => {
    await user.go('/spreadsheet');
    await page.locator('input[type=file]').setInputFiles(csv('a.csv', 'text\nold'));
    await user.type(/^Prompt/, 'First {{text}}');
    await user.pick('Charge to', 'Second');
    await page.locator('input[type=file]').setInputFiles(csv('b.csv', 'text\nfine\nunlucky'));
    await page.getByText('b.csv has 2 rows.').waitFor();
    expect(await page.getByLabel(/^Prompt/).inputValue()).toBe('First {{text}}');

    stack.simulator.faults.add({ kind: 'say', text: `${'A line.\n'.repeat(12)}The end.`, times: 2 });
    await user.press('Try five rows');
    const answer = page.getByRole('region', { name: 'Trial' }).getByText('The end.').first();
    expect(await answer.evaluate((cell) => cell.scrollHeight - cell.clientHeight)).toBe(0);
    await user.press('Estimate the whole sheet');
    await user.type('Spend at most', '1');
    await user.type(/^Prompt/, 'Second {{text}}');
    await page.getByRole('button', { name: 'Start the batch' }).waitFor({ state: 'detached' });
    await user.press('Estimate the whole sheet');
    stack.simulator.faults.add({ kind: 'status', status: 400, match: 'Second unlucky' });
    await user.press('Start the batch');
    await page.getByText('1 of 2 lines done · 1 failed').waitFor();
    await user.press('Retry failed lines');
    await page.getByRole('dialog').getByRole('button', { name: 'Run 1 line' }).click();
    await page.getByText(/^2 of 2 lines done · \S+ of at most \$1.00/).waitFor();
    await user.visit('Batches');
    await page.getByText(/try 2/).waitFor();
    expect(await page.getByRole('link', { name: 'b.csv' }).count()).toBe(1);
  });

  test('rows that may be no data are named, and can be left out, and the run reads the header that is shown', async () => {
    await user.go('/spreadsheet');
    await page
      .locator('input[type=file]')
      .setInputFiles(csv('c.csv', 'Remark\n\nRemark,Remark,nights\nCold,=A1,2\nTotal,,2'));
    await page.getByText('c.csv has 2 rows.').waitFor();
    await page.getByText('1 cell of yours could run as a formula').waitFor();
    expect(await page.getByLabel('Names are in row').inputValue()).toBe('3');
    await page.getByLabel('Row 5 is likely to hold totals. Leave it out.').check();
    await page.getByText('c.csv has 1 row.').waitFor();
    await user.press('Remark (A)');
    await user.look('doubts');
    const calls = stack.watchCalls();
    await user.press('Estimate the whole sheet');
    await user.press('Start the batch');
    await page.getByText('1 of 1 line').waitFor();
    expect(calls.map(({ body }) => body.messages[0].content)).toEqual(['Cold']);
  });

  test('cancelling says that lines at the upstream still run', async () => {
    const id = await caller.startBatch(batchFile(3), { lane: 'economy', max_cost_usd: 0 });
    await caller.batchWhen(id, (batch) => batch.waiting_for_budget);
    await user.go('/batches');
    await user.press('Cancel');
    await page.getByText('So are those at the upstream, which cannot be called back').waitFor();
    await user.press('Cancel the batch');
    await page.getByText('0 of 3 lines done · 3 not run').waitFor();
  });

  test("a run's form answers only the round that it shows", async () => {
    const { id } = await runOf(caller, {
      steps: { ask: { wait: { message: 'Good enough?' }, repeat: { until: 'false', max: 3 } } },
    });
    await user.go(`/runs?run=${id}`);
    await user.type('Answer', 'For the first round');
    // The page is not to notice the moment between two rounds.
    await page.route(`**/admin/v1/runs/${id}`, (route) => route.abort());
    await stack.admin.post(`/runs/${id}/steps/ask/input`, { value: 'No' });
    const round = async () => (await stack.admin.get(`/runs/${id}/steps/ask`)).waits[0]?.round;
    await eventually(async () => expect(await round()).toBeGreaterThan(0));
    const second = await round();
    await page.unroute(`**/admin/v1/runs/${id}`);
    await user.press('Send');
    await page.getByText('Someone else has changed this').waitFor();
    expect([await round(), user.problems]).toEqual([second, []]);
  });

  test("a caller's own id finds its call with the attempts, and its refusal", async () => {
    const headers = { 'x-request-id': '<b>order/7' };
    const { body } = await caller.complete(chat(), { headers });
    await caller.complete(chat('Hi', { model: 'no-such' }), { headers });
    await user.go('/jobs');
    await page.getByLabel('Find a request by any id').fill(' <b>order/7 ');
    await page.keyboard.press('Enter');
    const drawer = page.getByRole('dialog', { name: 'Request' });
    await drawer.getByRole('region', { name: 'Attempts' }).getByText(body.id).waitFor();
    expect(await drawer.innerText()).toMatch(/2 requests have this id.*model_not_found.*<b>order\/7/s);
    await page.keyboard.press('Escape');
    await page.getByLabel('Find a request by any id').fill('nothing');
    await page.getByLabel('Find a request by any id').press('Enter');
    await drawer.getByText('No request within your reach has the id "nothing".').waitFor();
  });
});
