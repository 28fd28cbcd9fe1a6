import { beforeAll, expect, test } from '@jest/globals';
import { useBrowser } from '../../support/browser.js';
import { Client } from '../../support/client.js';
import { findingsOn, signedInAs } from '../../support/console.js';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { listeningUrl } from '../../support/processes.js';
import { useStack } from '../../support/use-stack.js';

const ROLES = ['admin', 'finance', 'manager', 'member'];
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

/** Presses Tab through the page, and gives what it shows but never reaches. */
async function beyondTheKeyboard(page): Promise<string[]> {
  const controls = `[...document.querySelectorAll('main :is(a, button, input, select, textarea, summary)')]
    .filter((one) => one.checkVisibility() && one.tabIndex >= 0 && !one.matches('[type=radio]:not(:checked), [type=file]'))`;
  const count = await page.evaluate(`(window.unreached = new Set(${controls})).size`);
  await page.evaluate(
    `addEventListener('focusin', ({ target }) => unreached.delete(target)); document.querySelector('h1').focus()`,
  );
  for (let presses = 0; presses < count + 15; presses++) await page.keyboard.press('Tab');
  return page.evaluate('[...unreached].filter((one) => one.isConnected).map((one) => one.outerHTML.slice(0, 200))');
}

describeNeeding(['chromium'], 'Every page, in every role', () => {
  const stack = useStack('embedded');
  const openPage = useBrowser();
  let [program, demo] = [undefined, undefined];

  beforeAll(async () => {
    program = stack.spawn(['demo'], { SLUICE_PORT: '0', SLUICE_WEBHOOK_ALLOW: '127.0.0.1' });
    const [url, key] = [await listeningUrl(program), await program.printed(/(sk-sluice-admin-\w+)/)];
    demo = { url, admin: new Client(() => url, key, '/admin/v1'), simulator: stack.simulator };
  }, 120_000);

  async function tour({ page, problems }, name: string, { withKeyboard = false } = {}) {
    const findings = [];
    for (const link of await page.locator('nav a').all()) {
      await link.dispatchEvent('click');
      const title = await link.textContent();
      await page.getByRole('heading', { name: title, level: 1 }).waitFor();
      findings.push(...(await findingsOn(page, `${name} ${title}`)));
      if (withKeyboard) findings.push(...(await beyondTheKeyboard(page)));
      if (!name.includes('failing'))
        findings.push(...(await page.getByText(/may not do this|failed to handle/).allInnerTexts()));
    }
    return [...findings, ...problems];
  }

  test.each(ROLES)(
    'full, the %s reaches all of it with the keyboard, and axe finds nothing serious',
    async (role) => {
      const user = await signedInAs(demo, openPage, `${role}@example.com`, role, 'support');
      expect(await tour(user, `full ${role}`, { withKeyboard: true })).toEqual([]);
      if (role === 'admin') {
        await Promise.all([
          user.page.emulateMedia({ colorScheme: 'dark' }),
          user.page.setViewportSize({ width: 390, height: 800 }),
        ]);
        expect(await tour(user, 'dark and narrow')).toEqual([]);
      }
      await user.page.close();
    },
    180_000,
  );

  test.each(['admin', 'member'])(
    'empty and failing, as the %s',
    async (role) => {
      const user = await signedInAs(stack, openPage, `${role}@example.com`, role);
      expect(await tour(user, `empty ${role}`)).toEqual([]);
      await user.page.route(/admin\/v1\/(?!session)/, (route) => route.fulfill({ status: 502, body: 'Bad gateway' }));
      await user.page.reload();
      await user.page.getByText('The gateway answered 502.').waitFor();
      expect(await tour(user, `failing ${role}`)).toEqual([]);
      await user.page.close();
    },
    120_000,
  );

  test('each figure on the overview and on Usage leads to calls that add up to it', async () => {
    await demo.admin.post('/webhooks', { url: `${demo.url}/hook`, events: ['upstream.*'] });
    // At rest: nothing starts, and the demo's callers are turned away.
    await eventually(async () => expect((await demo.admin.get('/status')).unconfirmed_charges).toBeGreaterThan(0));
    for (const { id } of (await demo.admin.get('/queues')).data) await demo.admin.post(`/queues/${id}/pause`);
    for (const { id } of (await demo.admin.get('/keys?limit=100')).data) await demo.admin.ok('DELETE', `/keys/${id}`);
    await eventually(async () => expect((await demo.admin.get('/jobs/totals?status=running')).jobs).toBe(0));
    const { page, go } = await signedInAs(demo, openPage, 'controller@example.com', 'finance', 'support');
    const month = `/usage?from=${daysAgo(29)}&to=${daysAgo(0)}`;
    const views = [
      '/',
      month,
      `${month}&by=model`,
      `${month}&by=route`,
      `${month}&by=tag_value&tag=project`,
      `/usage?from=${daysAgo(1)}&to=${daysAgo(0)}&by=day`,
    ];
    let checked = 0;
    for (const view of views) {
      await go(view);
      await page.locator('[data-figure]').first().waitFor();
      await eventually(async () => expect(await page.locator('[data-loading]').count()).toBe(0));
      const links = await page.evaluate(
        `[...document.querySelectorAll('[data-figure]')].map((one) => [one.search, one.dataset.figure, one.textContent])`,
      );
      for (const [search, figures] of Map.groupBy(links, ([own]) => own)) {
        await page.locator(`[data-figure][href$="${search}"]`).first().click();
        const total = page.getByRole('group', { name: 'Total' });
        await total.waitFor();
        const values = await total.locator('dd').allInnerTexts();
        const totals = Object.fromEntries(
          (await total.locator('dt').allInnerTexts()).map((name, at) => [name, values[at]]),
        );
        expect([search, figures.map(([, name]) => [name, totals[name]])]).toEqual([
          search,
          figures.map(([, name, text]) => [name, text]),
        ]);
        checked += figures.length;
        await page.goBack();
      }
    }
    expect(checked).toBeGreaterThan(120);

    const day = `from=${daysAgo(9)}&to=${daysAgo(9)}`;
    const { data } = await demo.admin.get(`/jobs?${day}&limit=1000`);
    const { total } = await demo.admin.get(`/usage?${day}`);
    expect(data.length).toBeGreaterThan(10);
    expect(data.reduce((sum, job) => sum + Number(job.cost_usd), 0)).toBeCloseTo(Number(total.cost_usd), 8);
    expect(await program.stop()).toBe(0);
  }, 240_000);
});
