import { afterAll, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { useBrowser } from '../../support/browser.js';
import { batchFile, chat, Client } from '../../support/client.js';
import { consoleUser } from '../../support/console.js';
import { QUICK_ECONOMY } from '../../support/economy.js';
import { eventually } from '../../support/eventually.js';
import { startIdentityProvider } from '../../support/servers/identity-provider.js';
import { describeNeeding } from '../../support/needs.js';
import { ADMIN_KEY } from '../../support/stack.js';
import { useStack } from '../../support/use-stack.js';

const MARKUP = '<img src=x onerror=alert(1)><b id=injected>bold</b>';

describeNeeding(['chromium'], 'The console', () => {
  let provider;
  const stack = useStack('embedded', async () => {
    provider = await startIdentityProvider();
    return { ...provider.options, env: { ...provider.options.env, ...QUICK_ECONOMY, SLUICE_MAX_ATTEMPTS: '1' } };
  });
  const openPage = useBrowser();
  afterAll(() => provider.stop());

  async function signedIn() {
    const user = await consoleUser(await openPage([stack.url], { reducedMotion: 'reduce' }));
    const { page } = user;
    await page.goto(`${stack.url}/console`);
    await page.getByLabel('Admin key').fill(ADMIN_KEY);
    await page.getByRole('button', { name: 'Sign in' }).click();
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    return user;
  }

  test('single sign-on gives a role its own pages, and signing out ends it', async () => {
    const { page, problems } = await openPage([stack.url, provider.issuer]);
    await page.goto(`${stack.url}/console`);
    await page.getByRole('link', { name: 'Use your company account' }).click();
    await page.locator('input[name=name]').fill('finance');
    await page.getByRole('button', { name: 'Continue' }).click();
    await page.getByText('finance@example.com · Finance').waitFor();
    expect(await page.getByRole('navigation').getByRole('link').allInnerTexts()).toEqual([
      'Overview',
      'Workflow runs',
      'Reviews',
      'Jobs',
      'Budgets',
      'Usage',
      'Statement',
      'Keys',
      'Catalogue',
      'Trials',
    ]);
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByRole('heading', { name: 'Sign in to Sluice' }).waitFor();
    expect(problems).toEqual([]);
  });

  test('an uploaded batch waits on a budget that was set in place, and finishes when that is raised', async () => {
    const { department, user } = await stack.caller();
    const { page, problems, press, visit, pick } = await signedIn();
    const setLimit = async (limit) => {
      await visit('Budgets');
      await press(new RegExp(`change the limit of ${department}$`));
      await page.getByLabel('Limit for a month').fill(limit);
      await press('Save');
      await page.getByRole('button', { name: `$${limit}: change` }).waitFor();
      await visit('Batches');
    };
    await setLimit('0.0003');
    await press('Upload a batch');
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'a.jsonl', mimeType: 'text/plain', buffer: Buffer.from(batchFile(30)) });
    await pick('Charge to', user);
    await press('Check and estimate');
    await page.getByLabel(/^Direct: likely/).waitFor();
    await press('Start the batch');
    await page.getByText(`The monthly budget of department "${department}" has`).waitFor();
    await setLimit('5.00');
    await page.getByText('30 of 30 lines done').waitFor();
    expect(problems).toEqual([]);
  });

  test('an upload can take the economy lane, and the savings show', async () => {
    const { user } = await stack.caller();
    const { page, problems, press, visit, pick } = await signedIn();
    await visit('Batches');
    await press('Upload a batch');
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'a.jsonl', mimeType: 'text/plain', buffer: Buffer.from(batchFile(4)) });
    await pick('Charge to', user);
    await press('Check and estimate');
    await page.getByLabel(/^Economy: likely/).check();
    await press('Start the batch');
    await page.getByText('Economy lane: 4 answered at the lower price').waitFor();
    await visit('Overview');
    await page.getByText(/\$0\.0+[1-9]\d* by the economy lane[^]*could have saved/).waitFor();
    expect(problems).toEqual([]);
  });

  test('a dead letter is replayed; markup in a name, prompt or answer stays text, and a formula in the CSV too', async () => {
    const caller = await stack.caller();
    await stack.admin.put(`/departments/${caller.department}`, { name: MARKUP });
    await stack.admin.put(`/users/${caller.user}`, { department: caller.department, name: '=1+1' });
    stack.simulator.faults.add({ kind: 'status', status: 500, message: MARKUP });
    const { id } = await caller.run(chat(MARKUP));
    const { page, problems, press, visit, pick } = await signedIn();
    const showsAsText = async (within) => {
      await within.getByText(MARKUP).first().waitFor();
      expect(await page.locator('#injected').count()).toBe(0);
    };
    await showsAsText(page);
    await visit('Dead letters');
    await showsAsText(page.getByRole('table'));
    await press('Replay');
    await page.getByText('There are no dead letters.').waitFor();
    expect((await caller.finished(id)).status).toBe('succeeded');

    await visit('Jobs');
    await press(`…${id.slice(-10)}`);
    await press('Show the prompt and answer');
    await showsAsText(page.locator('.message'));
    await press('Close');
    await visit('Playground');
    await pick('Charge to', caller.user);
    await page.getByLabel(/^Prompt/).fill(MARKUP);
    await press('Send');
    await showsAsText(page.getByRole('log'));

    await visit('Usage');
    await page.getByRole('button', { name: 'Discard' }).click();
    await press('Chargeback CSV');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'Download' }).click(),
    ]);
    const rows = parse(readFileSync(await download.path()), { bom: true, columns: true });
    expect(rows).toContainEqual(
      expect.objectContaining({ user: caller.user, user_name: "'=1+1", department_name: MARKUP }),
    );
    expect(problems).toEqual([]);
  });

  test('a download that is refused says why', async () => {
    const caller = await stack.caller();
    await caller.batchEnded(await caller.startBatch(batchFile(1)));
    await stack.admin.post(`/users/${caller.user}/erasure`);
    await eventually(async () =>
      expect((await stack.admin.get(`/users/${caller.user}/erasure`)).finished_at).not.toBeNull(),
    );
    const { page, visit } = await signedIn();
    await visit('Batches');
    await page.getByRole('link', { name: 'Results' }).first().click();
    expect(await page.getByRole('alert').innerText()).toMatch(/The download failed.*erased/s);
  });

  test('a key is made and shown once, a route is edited and explained, and both are in the audit log', async () => {
    const { user, department } = await stack.caller();
    const { page, problems, press, visit, pick } = await signedIn();
    await visit('Keys');
    await press('New key');
    await pick('For', user);
    await press('Create');
    const key = await page.getByText(/^sk-sluice-/).innerText();
    expect((await new Client(() => stack.url, key, '/v1').send('GET', '/budget')).status).toBe(200);
    await press('Done');
    await visit('Departments');
    await page
      .getByRole('row', { name: new RegExp(`^${department} `) })
      .getByRole('button', { name: 'Retention' })
      .click();
    await page.getByLabel('Prompts').fill('7');
    await page.getByLabel('Results').fill('forever');
    await press('Save');
    await eventually(async () =>
      expect((await stack.admin.get(`/departments/${department}`)).retention).toEqual({
        prompts_days: 7,
        results_days: null,
      }),
    );
    await visit('Routes');
    await page
      .getByRole('row', { name: /^general/ })
      .getByRole('button', { name: 'Edit' })
      .click();
    for (const section of ['Answers', 'Experiments', 'Redaction']) await press(section);
    await page.getByLabel('Validate JSON output').check();
    await page.getByLabel('Hedge after').fill('900');
    await pick('Split', 'openai/gpt-4.1-mini');
    await page.getByLabel('Weight of openai/gpt-4.1-mini').fill('3');
    await page.getByLabel('Card numbers').selectOption('mask');
    await press('Save');
    await page.getByText('validated, hedged, split, redacted').waitFor();
    expect(await stack.admin.get('/routes/general')).toMatchObject({
      defaults: { max_tokens: 4096 },
      hedge_after_ms: 900,
      split: [{ weight: 3 }],
      redact: { cards: 'mask' },
    });
    await pick('As the user', user);
    await press('Explain');
    await page.getByRole('definition').getByText('openai/gpt-4.1-mini').waitFor();
    await visit('Templates');
    await press('New template');
    await page.getByRole('dialog').getByLabel('Name').fill('summary');
    await press('Save');
    await page.getByRole('row', { name: /^summary Everyone text 1/ }).waitFor();
    await visit('Audit log');
    await page.getByText('The admin key changed the route general.').waitFor();
    expect(problems).toEqual([]);
  });

  test("a tag budget that is set on the page binds a key's fixed tag, and a key is rotated with an overlap", async () => {
    const caller = await stack.caller();
    const { page, problems, press, visit, pick } = await signedIn();
    const dialog = page.getByRole('dialog');
    await visit('Budgets');
    await press('Add a tag budget');
    await pick('Department', caller.department);
    await dialog.getByLabel('Tag').fill('project');
    await dialog.getByLabel('Value').fill('search');
    await dialog.getByLabel(/^Limit/).fill('0');
    await press('Add');
    const budget = page.getByRole('row', { name: /^project = search/ });
    await budget.waitFor();
    expect((await caller.complete()).status).toBe(200);

    await visit('Keys');
    const key = page.getByRole('row', { name: new RegExp(`${caller.user} `) });
    await key.getByRole('button', { name: 'Edit' }).click();
    await page.getByLabel('Fixed tags').fill('project=search');
    await press('Save');
    await eventually(async () => expect((await caller.complete()).status).toBe(402));
    await key.getByRole('button', { name: 'Rotate' }).click();
    await page.getByLabel('The old secret stops working').selectOption('In an hour');
    await dialog.getByRole('button', { name: 'Rotate' }).click();
    await press('Done');
    expect(await stack.sql('SELECT key_id FROM replaced_key_secrets')).toEqual([{ key_id: caller.keyId }]);

    await visit('Budgets');
    await budget.getByRole('button', { name: 'Edit' }).click();
    await dialog.getByLabel('At the limit').selectOption('alert');
    await press('Save');
    await budget.getByText('alerts only').waitFor();
    await eventually(async () => expect((await caller.complete()).status).toBe(200));
    await page.getByRole('region', { name: "OpenRouter's bill" }).waitFor();
    expect(problems).toEqual([]);
  });

  test('when the gateway fails, one banner says so, and goes when it is back', async () => {
    const { page, press, visit } = await signedIn();
    await page.route('**/admin/v1/**', (route) => route.abort());
    await visit('Queues');
    await page.getByText('Not available').first().waitFor();
    expect(await page.getByRole('alert').allInnerTexts()).toEqual([
      expect.stringContaining('The gateway cannot be reached.'),
    ]);
    await press('Try again');
    await page.unroute('**/admin/v1/**');
    await page.getByText('No limits are set.').waitFor();
    await page.getByRole('alert').waitFor({ state: 'detached' });
  });
});
