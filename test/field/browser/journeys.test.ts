import { afterAll, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { useBrowser } from '../../support/browser.js';
import { chat, MODEL } from '../../support/client.js';
import { consoleUser } from '../../support/console.js';
import { eventually, times } from '../../support/eventually.js';
import { startMailServer } from '../../support/servers/mail-server.js';
import { describeNeeding } from '../../support/needs.js';
import { anonymous, callerFor, PASSWORD } from '../../support/people.js';
import { ADMIN_KEY } from '../../support/stack.js';
import { useStack } from '../../support/use-stack.js';
import { reviewsWorkbook, sheetIn } from '../../support/inputs/workbooks.js';

const STAFF = times(40, (index) => `person-${index}@example.com`);

// In this order, they are the first days of one installation.
describeNeeding(['chromium'], 'From an empty installation', () => {
  let smtp;
  const stack = useStack('embedded', async () => ({ env: (smtp = await startMailServer()).env }));
  const openPage = useBrowser();
  afterAll(() => smtp.stop());

  const open = async () =>
    consoleUser(
      await openPage([stack.url, new URL(stack.simulator.baseUrl).origin], {
        reducedMotion: 'reduce',
        viewport: { width: 1280, height: 800 },
      }),
    );

  async function asAdmin() {
    const user = await open();
    await user.page.goto(`${stack.url}/console`);
    if ((await anonymous(stack).get('/sign-in')).passwords) await user.press('Use the admin key');
    await user.type('Admin key', ADMIN_KEY);
    await user.press('Sign in');
    await user.page.getByRole('heading', { name: 'Overview' }).waitFor();
    return user;
  }

  /** By the link in their mail. */
  async function as(address: string, role?: string) {
    if (role) await stack.admin.post('/invitations', { people: address, department: 'legal', role });
    const user = await open();
    await user.page.goto(/http\S+/.exec((await smtp.mailTo(address, /invited/)).text)[0]);
    await user.type('Choose a password', PASSWORD);
    if (address === STAFF[0]) await user.look('invitation');
    await user.press('Set it and sign in');
    await user.page.getByRole('heading', { name: 'Overview' }).waitFor();
    return user;
  }

  async function downloaded({ page }, name: string) {
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('link', { name }).click()]);
    return readFileSync(await download.path());
  }

  test('an admin signs in and invites 40 people in at most 15 clicks, and goes on to a first call', async () => {
    const { page, problems, press, type, pick, look, clicks, visit } = await asAdmin();
    await look('first-steps');
    await press('Invite people');
    await type('Addresses', `${STAFF.join('\n')}\nPERSON-1@example.com\nno address`);
    await type('Department', 'legal');
    await type('Monthly limit for each', '20');
    await look('invite');
    await press('Preview');
    await page.getByText('2 entries are left out').waitFor();
    await look('invite-preview');
    await press('Invite 40 people');
    await page.getByText('40 people have been added').waitFor();
    await press('Done');
    expect(clicks()).toBeLessThanOrEqual(15);
    await eventually(() => expect(smtp.mails.map(({ to }) => to).sort()).toEqual(STAFF.toSorted()));

    await press('Set a limit');
    await type('Limit for a month', '1000');
    await press('Save');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await press('New key');
    await pick('For', 'person-39');
    await press('Create');
    const [, url, key, body] = /^curl (\S+) [^]*Bearer (\S+)'[^]*-d '(.*)'/.exec(
      await page.getByText(/^curl /).innerText(),
    );
    await look('new-key');
    expect((await fetch(url, { method: 'POST', headers: { authorization: `Bearer ${key}` }, body })).status).toBe(200);
    await press('Done');
    await eventually(async () => expect(await page.getByRole('img', { name: 'Done' }).count()).toBe(4));
    await visit('People');
    await type('Search', 'SON-39');
    await eventually(async () => expect(await page.getByRole('row').count()).toBe(2));
    await look('people');
    expect(problems).toEqual([]);
  });

  test('an analyst runs a workbook, and gets it back with a column for each field', async () => {
    const analyst = await as(STAFF[0]);
    const { page, problems, press, type, pick, look, visit } = analyst;
    await visit('Run a spreadsheet');
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'broken.csv', mimeType: 'text/csv', buffer: Buffer.from('a,b\n1,2\n3,"4\n') });
    await page.getByText('A double quote is never closed').waitFor();
    await look('spreadsheet-failing');
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'reviews.xlsx', mimeType: 'application/zip', buffer: await reviewsWorkbook(12) });
    await page.getByLabel('Sheet', { exact: true }).selectOption('Reviews');
    await page.getByText('reviews.xlsx has 12 rows.').waitFor();
    await type(/^Prompt/, 'How does this customer feel? ');
    await press('Review');
    await pick('Route or model', MODEL);
    await page.getByLabel('The answer goes').selectOption('fields');
    await type('Name of column 1', 'mood');
    stack.simulator.faults.add({ kind: 'say', text: '{"mood":"glad"}', times: 12 });
    await press('Try five rows');
    await eventually(async () =>
      expect(await page.getByRole('region', { name: 'Trial' }).getByText('glad').count()).toBe(5),
    );
    await press('Estimate the whole sheet');
    await page.getByLabel(/^Economy: likely/).waitFor();
    await look('spreadsheet');
    await press('Start the batch');
    await page.getByText('12 of 12 lines done').waitFor();
    await visit('Batches');
    await page.getByRole('link', { name: 'reviews.xlsx' }).waitFor();
    await look('batches');
    const sheet = await sheetIn(await downloaded(analyst, 'Download the sheet'), 'Reviews');
    expect([sheet.getCell('F3').value, sheet.getCell('F15').value, sheet.getCell('A15').numFmt]).toEqual([
      'mood',
      'glad',
      '00000',
    ]);
    expect((await stack.admin.get('/batches')).data[0].user).toBe(STAFF[0]);
    expect(problems).toEqual([]);
  });

  test('finance goes from a day to a person to their dearest call, and sees no content', async () => {
    const caller = await callerFor(stack, STAFF[1], 'Contracts');
    const dear = await caller.run(chat('Confidential '.repeat(900), { model: 'openai/gpt-4o' }), {
      metadata: { project: 'merger' },
    });
    await caller.run();
    const finance = await as('finance@example.com', 'finance');
    const { page, problems, pick, look, visit } = finance;
    await visit('Usage');
    await page.getByLabel('When').selectOption('Last 7 days');
    await pick('Department', 'Legal');
    await look('usage');
    await page.locator('.recharts-bar-rectangle path').last().click();
    await page.getByRole('heading', { name: 'Spend by hour' }).waitFor();
    await look('usage-day');
    await page.getByRole('link', { name: STAFF[1] }).click();
    await page.reload();
    await page
      .getByRole('row', { name: /Contracts …/ })
      .first()
      .waitFor();
    await look('dearest-calls');
    const rows = parse(await downloaded(finance, 'Export this view'), { bom: true, columns: true });
    expect(rows).toMatchObject([{ job: dear.id, 'tag:project': 'merger' }, {}, { job: 'Total' }]);
    await page.getByRole('row').nth(1).getByRole('button').click();
    await page.getByText(`${dear.attempts[0].prompt_tokens.toLocaleString('en-US')} in`).waitFor();
    expect(await page.getByRole('dialog').innerText()).not.toMatch(/Confidential|Show the prompt/);
    expect(problems).toEqual([]);
  });

  test("a member whom the department's limit stops sees that, asks for more, and is approved", async () => {
    await stack.admin.put('/budgets/department/legal/month', { limit_usd: '0.001' });
    const caller = await callerFor(stack, STAFF[2]);
    const job = await caller.submit(chat('Draft a letter.'), { on_budget_exhausted: 'wait' });
    await caller.reaches(job, 'waiting_for_budget');
    const { page, problems, press, type, look, visit } = await as(STAFF[2]);
    const binding = page.getByRole('group', { name: 'The monthly budget of department "legal"' });
    await binding.getByText('Used up').waitFor();
    await page.getByText("Admins and your department's managers can read your prompts").waitFor();
    await look('blocked');
    await binding.getByRole('button', { name: 'Request more' }).click();
    await type('How much more?', '50');
    await type('What it is for', 'Letters for the tender');
    await press('Send the request');
    await binding.getByText('your request for $50.00 is waiting').waitFor();
    await visit('Jobs');
    await page.getByRole('row', { name: /monthly budget of department "legal"/ }).waitFor();

    const granter = await as('controller@example.com', 'finance');
    await granter.page.getByText('Letters for the tender').waitFor();
    await granter.look('request');
    await granter.press('Approve');
    await granter.page.getByText('Their call lacked').waitFor();
    await granter.press('Approve');
    await page
      .getByRole('row', { name: /Succeeded/ })
      .getByRole('button')
      .click();
    await press('Show the prompt and answer');
    await page.getByText('Assistant', { exact: true }).waitFor();
    await look('conversation');
    expect([...problems, ...granter.problems]).toEqual([]);
  });

  test('an admin builds a route from the catalogue, is warned of a pattern, and gets a key from OpenRouter', async () => {
    const { page, problems, press, type, pick, look, visit } = await asAdmin();
    await visit('Catalogue');
    await type('Search', 'haiku');
    await page
      .getByRole('row', { name: /gpt-4o/ })
      .first()
      .waitFor({ state: 'detached' });
    await page.getByRole('row', { name: /claude-haiku-4.5.*Tools.*200,000 \$1.00 \$5.00/ }).waitFor();
    await visit('Routes');
    await press('New route');
    await type('Name', 'letters');
    for (const model of ['anthropic/claude-haiku-4.5', MODEL]) await pick('Models', model);
    await press('Rules');
    await press('Add a rule');
    await page.getByLabel('Add a condition').selectOption('departments');
    await pick('Departments', 'legal');
    await page.getByText('Rule 1').click();
    await pick('Then use', 'google/gemini-2.5-flash');
    await look('route');
    await press('Defaults and caps');
    await type('Cap on longest answer', '800');
    await press('Save');
    await page.getByRole('row', { name: /^letters/ }).waitFor();
    expect(await stack.admin.get('/routes/letters')).toMatchObject({
      models: ['anthropic/claude-haiku-4.5', MODEL],
      rules: [{ when: { departments: ['legal'] }, models: ['google/gemini-2.5-flash'] }],
      caps: { max_tokens: 800 },
    });

    await visit('Departments');
    await page
      .getByRole('row', { name: /^legal/ })
      .getByRole('button', { name: 'Edit' })
      .click();
    await type('Allowed routes and models', 'antropic/*');
    await page.keyboard.press('Enter');
    await page.getByText('"antropic/*" matches no route or model.').waitFor();
    await page.getByLabel('Name').click();
    await look('department');
    await press('Close');
    await page.getByRole('button', { name: 'Discard' }).click();
    await visit('Upstreams');
    await press('Get a key from OpenRouter');
    await pick('For', 'legal');
    await press('Go to OpenRouter');
    await page.getByText('OpenRouter has given a key').waitFor();
    await page.getByRole('row', { name: /^legal …/ }).waitFor();
    await look('upstreams');
    expect([page.url(), problems]).toEqual([`${stack.url}/console/upstreams`, []]);
  });

  test('a slip hurts nobody', async () => {
    await stack.admin.put(`/users/${STAFF[3]}`, { department: 'legal', disabled: true });
    const { page, problems, press, type, pick, visit } = await asAdmin();
    for (const [place, button, label, name] of [
      ['People', 'New user', 'Id', STAFF[3].toUpperCase()],
      ['Departments', 'New department', 'Id', 'legal'],
      ['Routes', 'New route', 'Name', 'general'],
    ]) {
      await visit(place);
      await press(button);
      await type(new RegExp(`^${label}`), name);
      if (place === 'Routes') await pick('Models', MODEL);
      if (place === 'People') await pick('Department', 'legal');
      await press('Save');
      await page.getByText('already exists, and was left as it is').waitFor();
      await press('Close');
      await page.getByRole('button', { name: 'Discard' }).click();
    }
    expect((await stack.admin.get(`/users/${STAFF[3]}`)).disabled).toBe(true);
    await visit('Queues');
    await press('Pause');
    await page.getByRole('dialog', { name: 'Pause the realtime pool?' }).waitFor();
    expect((await stack.admin.get('/queues')).data.filter(({ paused }) => paused)).toEqual([]);

    const manager = await as('manager@example.com', 'manager');
    await manager.press('Sign out');
    await manager.type('Mail address', 'Manager@Example.com');
    await manager.type(/^Password/, PASSWORD);
    await manager.look('sign-in');
    await manager.press('Sign in');
    await manager.visit('Playground');
    await manager.type(/^Prompt/, 'Mine alone');
    await manager.press('Send');
    await manager.page.getByRole('log').getByText('You said: Mine alone').waitFor();
    expect((await stack.admin.get('/jobs')).data[0].user).toBe('manager@example.com');
    expect([...problems, ...manager.problems]).toEqual([]);
  });
});
