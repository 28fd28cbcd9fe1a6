import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { useBrowser } from '../../support/browser.js';
import { chat, MODEL } from '../../support/client.js';
import { signedInAs } from '../../support/console.js';
import { times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { CHEAPER, OTHER, trialWhen, useModels } from '../../support/trials.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['chromium'], 'Trials in the console', () => {
  const stack = useStack('embedded');
  const answerWith = useModels(stack);
  const openPage = useBrowser();

  async function usedRoute(route: string) {
    await stack.admin.put(`/routes/${route}`, { models: [MODEL] });
    const caller = await stack.caller();
    await Promise.all(times(30, (row) => caller.post('/chat/completions', chat(`Question ${row}.`, { model: route }))));
    return caller;
  }

  test('an admin goes from a route to a split, and finance sees the figures alone', async () => {
    answerWith(({ model, row }) => (model === OTHER && row < 20 ? '<b>sales</b>' : 'billing'));
    await usedRoute('tickets');
    const admin = await signedInAs(stack, openPage, 'admin@example.com', 'admin');
    const { page, press, pick } = admin;
    await admin.visit('Routes');
    await page
      .getByRole('row', { name: /^tickets/ })
      .getByRole('button', { name: 'Try a cheaper model' })
      .click();
    await page.getByLabel(`${CHEAPER}, about`).check();
    await press('Estimate the trial');
    await page.getByText('30, which take 60 calls').waitFor();
    // Another candidate needs another estimate.
    await pick('Models to try', OTHER);
    await press('Estimate the trial');
    await page.getByText('30, which take 90 calls').waitFor();
    await admin.look('try a cheaper model');
    await press('Start the trial');

    await page.getByRole('row', { name: new RegExp(`${OTHER} 33.3%.* Worse`) }).waitFor();
    await page.getByText('<b>sales</b>').first().waitFor();
    await admin.look('trial report');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByText('Download all answers').click(),
    ]);
    expect(
      readFileSync(await download.path(), 'utf8')
        .trim()
        .split('\r\n'),
    ).toHaveLength(31);
    expect(await page.getByRole('button', { name: 'Give it 10%' }).count()).toBe(1);
    await press('Give it 10%');
    await page.getByRole('dialog').getByRole('button', { name: 'Give it 10%' }).click();
    await page.getByText("has a tenth of the route's users").waitFor();
    expect((await stack.admin.get('/routes/tickets')).split).toEqual([
      { model: MODEL, weight: 90 },
      { model: CHEAPER, weight: 10 },
    ]);

    const finance = await signedInAs(stack, openPage, 'finance@example.com', 'finance');
    finance.page.on('response', (response) => response.status() >= 400 && finance.problems.push(response.url()));
    await finance.go('/trials?route=tickets');
    await finance.page.getByRole('row', { name: new RegExp(`^${MODEL} 30 0`) }).waitFor();
    await finance.look('route results');
    await finance.page.getByRole('link', { name: /^tickets/ }).click();
    await finance.page.getByText('Agreement is not correctness').waitFor();
    await finance.page.getByText('but not its prompts and answers').waitFor();
    expect([...admin.problems, ...finance.problems]).toEqual([]);
  });

  test('a provider that is worse than another is left out', async () => {
    answerWith(({ body }) => (body.provider?.only?.[0] === 'simulator/economy' ? 'sales' : 'billing'));
    const { keyId } = await usedRoute('hosts');
    const candidates = ['simulator', 'simulator/economy'].map((provider) => ({ model: MODEL, provider }));
    const { id } = await stack.admin.post(`/keys/${keyId}/route-trials`, { route: 'hosts', candidates });
    const { page, go, press } = await signedInAs(stack, openPage, 'other@example.com', 'admin');
    await trialWhen(stack.admin, id);
    await go(`/trials?trial=${id}`);
    await press('Leave it out');
    await page.getByRole('dialog').getByRole('button', { name: 'Leave it out' }).click();
    await page.getByText('The route leaves out simulator/economy.').waitFor();
    expect((await stack.admin.get('/routes/hosts')).provider).toEqual({ ignore: ['simulator/economy'] });
  });

  test("a member holds two versions of a template against a sheet's column", async () => {
    for (const word of ['Old', 'New']) await stack.admin.put('/templates/sort', { body: chat(`${word} {{text}}`) });
    answerWith(({ body }) => body.messages[0].content.split(' ')[0]);
    const { page, go, press, pick, look, problems } = await signedInAs(stack, openPage, 'ann@example.com', 'member');
    await go('/spreadsheet');
    const buffer = Buffer.from('text,team\none,Old\ntwo,Old');
    await page.locator('input[type=file]').setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer });
    await press('Compare with others');
    await page.getByLabel('What to try').selectOption('templates');
    await page.getByRole('combobox', { name: 'The right answers' }).selectOption('team');
    for (const version of ['sort@1', 'sort@2']) await pick('Versions to try', version);
    await press('Estimate the trial');
    await page.getByText('2, which take 4 calls').waitFor();
    await look('compare on a sheet');
    await press('Start the trial');
    await page.getByRole('row', { name: /^sort@1 100.0%/ }).waitFor();
    await page.getByRole('row', { name: /^sort@2 0.0%/ }).waitFor();
    expect(problems).toEqual([]);
  });
});
