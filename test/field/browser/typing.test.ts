import { beforeAll, expect, test } from '@jest/globals';
import { useBrowser } from '../../support/browser.js';
import { MODEL } from '../../support/client.js';
import { addCrowd, signedInAs } from '../../support/console.js';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

// The organisation is east of UTC, and the browser west of it.
describeNeeding(['chromium'], 'With the keyboard, among 300 people', () => {
  const stack = useStack('embedded', { config: 'time_zone: Asia/Tokyo', env: { SLUICE_MAX_ATTEMPTS: '1' } });
  const openPage = useBrowser();
  let [admin, page] = [undefined, undefined];
  const keys = async (text: string) => {
    for (const part of text.split(/(\{[\w+]+\})/).filter(Boolean))
      await (part.startsWith('{') ? page.keyboard.press(part.slice(1, -1)) : page.keyboard.type(part));
  };
  const field = (name: string | RegExp) =>
    page.getByRole('combobox', { name }).or(page.getByRole('textbox', { name })).last();
  const query = () => Object.fromEntries(new URL(page.url()).searchParams);
  const inRow = (name: RegExp, button: string) =>
    page.getByRole('row', { name }).getByRole('button', { name: button, exact: true });
  const closed = () => page.getByRole('dialog').waitFor({ state: 'detached' });

  beforeAll(async () => {
    await addCrowd(stack);
    await stack.admin.put('/departments/sales', { name: 'Sales' });
    ({ page } = admin = await signedInAs(stack, openPage, 'me@example.com', 'admin', 'crowd'));
  });

  test('"Sales" and Enter is Sales, and text that matches nobody blocks the form', async () => {
    await stack.admin.put('/upstreams/openrouter/key', { key: 'the-shared-key' });
    await admin.go('/upstreams');
    await page.getByRole('button', { name: 'Paste a key' }).press('Enter');
    await page.getByText('It replaces the key …-key of the whole organisation.').waitFor();
    await keys('sales-own');
    await field('For').focus();
    await keys('Sales{Enter}');
    await page.getByText('It will be the key of the department sales.').waitFor();
    await keys('{Enter}');
    await closed();
    expect((await stack.admin.get('/upstreams/openrouter')).keys).toMatchObject([
      { hint: '-key' },
      { department: 'sales', hint: '-own' },
    ]);

    await admin.go('/keys');
    await page.getByRole('button', { name: 'New key' }).press('Enter');
    await field('For').waitFor();
    await keys('nobody@example.com{Tab}Mine{Enter}');
    await page.getByText('Nothing matches “nobody@example.com”.').waitFor();
    await eventually(async () => expect(await page.evaluate('document.activeElement.name')).toBe('user'));
    await keys('person-287@example.com{Tab}{Enter}');
    await page.getByText('The key is made, for person-287@example.com.').waitFor();
    await keys('{Enter}');
    await closed();
    await eventually(async () => expect(await page.evaluate('document.activeElement.textContent')).toBe('New key'));
    expect((await stack.admin.get('/keys?search=Mine')).data.map(({ user }) => user)).toEqual([
      'person-287@example.com',
    ]);
  });

  test("a typed day is that day in the organisation's zone, and saving again does not move it", async () => {
    const { id } = await stack.admin.post('/keys', { user: 'person-1@example.com', name: 'Dated' });
    await admin.go('/keys?search=Dated');
    for (const typed of ['{Tab}3/1/2099{Enter}', '{Enter}']) {
      await inRow(/^Dated/, 'Edit').press('Enter');
      await field('Name').waitFor();
      await keys(typed);
      if (typed.includes('/')) {
        await page.getByText('Write a day such as').waitFor();
        await keys('{Control+a}1 March 2099{Enter}');
      }
      await closed();
      expect((await stack.admin.get(`/keys/${id}`)).expires_at).toBe('2099-03-01T14:59:59.999Z');
    }
    await page.getByText(/^1.Mar.2099, 23:59.GMT\+9$/).waitFor();
    await page.getByText('Days and times are in the zone Asia/Tokyo.').waitFor();
  });

  test('the address is all that a list knows: its filters, its page and its drawer', async () => {
    const caller = await stack.caller();
    const job = await caller.run();
    await admin.go('/jobs');
    await field('From').focus();
    await keys('2026-01-02{Tab}31 Dec 2099{Enter}');
    await field('Costing at least').focus();
    await keys('1,000{Enter}');
    await page.getByText('No jobs match.').waitFor();
    expect(query()).toEqual({ from: '2026-01-02', to: '2099-12-31', min_cost_usd: '1000' });
    await admin.visit('Jobs');
    await admin.press(`…${job.id.slice(-10)}`);
    await page.getByRole('dialog', { name: 'Job' }).waitFor();
    await page.goBack();
    await closed();
    expect([page.url(), await field('Costing at least').inputValue()]).toEqual([`${stack.url}/console/jobs`, '']);

    await admin.visit('People');
    await admin.press('Next');
    await eventually(() => expect(query().after).toBeDefined());
    await page.reload();
    await page.getByRole('row', { name: /person-121@/ }).waitFor();
    await field('Search').focus();
    await keys('person-7@');
    await eventually(() => expect(query()).toEqual({ search: 'person-7@' }));
  });

  test('old figures never stand under new days', async () => {
    await admin.go('/usage');
    await page.getByRole('row', { name: /^Total/ }).waitFor();
    await page.route('**/admin/v1/usage?**', () => undefined);
    await page.getByLabel('When').selectOption('Last month');
    await page.getByRole('row', { name: /^Total/ }).waitFor({ state: 'detached' });
    await page.unroute('**/admin/v1/usage?**');
  });

  test('a bulk action names its count, and spares what has died since', async () => {
    const die = async (department) => {
      stack.simulator.faults.add({ kind: 'status', status: 500 });
      await (await stack.caller({ department })).run();
    };
    for (const department of ['sales', 'sales', 'crowd']) await die(department);
    await admin.go('/dead-letters');
    await admin.pick('Department', 'Sales');
    await eventually(() => expect(query()).toEqual({ department: 'sales' }));
    await admin.press('Discard all');
    await page.getByText('2 dead letters, with the department sales').waitFor();
    await die('sales');
    await admin.press('Discard them');
    await page.getByText('Discarded 2 dead letters.').waitFor();
    expect((await stack.admin.get('/dead-letters/count')).count).toBe(2);
  });

  test('a dialog keeps its target when the rows move, and what is confirmed offline is never sent later', async () => {
    await stack.admin.put('/upstreams/openrouter/keys/sales', { key: 'sales-own' });
    await admin.go('/upstreams');
    await inRow(/^sales/, 'Remove').click();
    await page.getByRole('dialog').locator('form').waitFor();
    await stack.admin.put('/upstreams/openrouter/keys/crowd', { key: 'crowd-own' });
    await page.context().setOffline(true);
    await admin.press('Remove');
    await page.getByText('No answer came').waitFor();
    await page.context().setOffline(false);
    await page.locator('td', { hasText: /^crowd$/ }).waitFor();
    await page.getByRole('dialog', { name: 'Remove the key of the department sales?' }).waitFor();
    expect((await stack.admin.get('/upstreams/openrouter')).keys).toHaveLength(3);
  });

  test("a route's fault is shown at its field, in a closed section too, and what is odd is kept and warned of", async () => {
    await admin.go('/routes');
    await admin.press('New route');
    await admin.type(/^Name/, '  ');
    await admin.pick('Models', MODEL);
    await admin.press('Providers');
    await field('Try these first').focus();
    await keys('Google Vertex');
    await admin.press('Defaults and caps');
    await admin.type('Cap on longest answer', '0');
    await admin.press('Defaults and caps');
    await admin.press('Rules');
    await admin.press('Add a rule');
    await admin.pick('Then use', MODEL);
    await admin.press('Save');
    await page.getByText('Fill this in.').waitFor();
    await admin.type(/^Name/, 'odd');
    await admin.press('Save');
    await page.getByText('Must be at least 1.', { exact: true }).waitFor();
    await eventually(async () => expect(await page.evaluate('document.activeElement.name')).toBe('caps.max_tokens'));
    await keys('1,000{Enter}');
    await page.getByText('Rule 1 has no condition').waitFor();
    expect(await stack.admin.get('/routes/odd')).toMatchObject({
      provider: { order: ['Google Vertex'] },
      caps: { max_tokens: 1000 },
    });
  });

  test("a route's rules survive being moved and removed, and so does all that the form has no field for", async () => {
    const rules = [1, 2, 3].map((n) => ({
      name: `r${n}`,
      when: { min_turns: n, has_tools: n === 2, users: [`person-${n}@example.com`] },
      models: [MODEL],
    }));
    const rest = {
      defaults: { top_p: 0.5 },
      provider: { allow_fallbacks: false },
      split: [{ model: 'openai/gpt-4.1-mini', weight: 3 }],
    };
    await stack.admin.put('/routes/ruled', { models: [MODEL], rules, ...rest });
    await admin.go('/routes');
    await inRow(/^ruled/, 'Edit').click();
    await page.getByRole('group', { name: 'r3' }).getByRole('button', { name: 'Move up' }).click();
    await page.getByRole('group', { name: 'r1' }).getByRole('button', { name: 'Remove the rule' }).click();
    await page.getByRole('group', { name: 'r2' }).getByRole('button', { name: 'Remove the condition People' }).click();
    await admin.press('Save');
    await closed();
    const saved = await stack.admin.get('/routes/ruled');
    expect(saved).toMatchObject(rest);
    expect(saved.rules).toEqual([rules[2], { ...rules[1], when: { min_turns: 2, has_tools: true } }]);
  });

  test('a sign-out that fails says so, and a webhook with no event says what it lacks', async () => {
    await admin.go('/webhooks');
    await page.route('**/admin/v1/session', (route) =>
      route.request().method() === 'GET' ? route.fallback() : route.abort(),
    );
    await admin.press('Sign out');
    await page.getByText('Sign out failed').waitFor();
    await admin.press('New webhook');
    await admin.type('URL', 'nonsense');
    await page.getByLabel('A budget reaches').uncheck();
    await admin.press('Create');
    await page.getByText('Tick at least one.').waitFor();
    await page.getByLabel('A batch ends').check();
    await admin.press('Create');
    await page.getByText('Expected an http or https URL.', { exact: true }).waitFor();
    expect(admin.problems).toEqual([]);
  });
});
