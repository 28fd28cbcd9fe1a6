import { beforeAll, expect, test } from '@jest/globals';
import { useBrowser } from '../../support/browser.js';
import { addCrowd, findingsOn, signedInAs } from '../../support/console.js';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';
import { type Case, formCases } from './form-cases.js';

const ME = 'me@example.com';
/** They change nothing in Sluice. */
const HARMLESS = ['Chargeback CSV', 'Explain', 'Get a key from OpenRouter'];
const BUTTONS = { Limit: /change the limit/, End: /^End the increase/ };

describeNeeding(['chromium'], 'Every form and confirmation', () => {
  const stack = useStack('embedded', { env: { SLUICE_MAX_ATTEMPTS: '1', SLUICE_WEBHOOK_ALLOW: '127.0.0.1' } });
  const openPage = useBrowser();
  const names = Object.keys(formCases(stack, ME));
  const seen = new Set<string>();
  let [admin, member] = [undefined, undefined];
  let ids = 0;

  beforeAll(async () => {
    await addCrowd(stack);
    await stack.admin.post('/keys', { user: 'person-0@example.com' });
    await stack.admin.put('/budgets/organization/default/month', { limit_usd: 1000 });
    admin = await signedInAs(stack, openPage, ME, 'admin', 'crowd');
    member = await signedInAs(stack, openPage, 'asker@example.com', 'member', 'crowd');
    await stack.admin.post('/keys', { user: ME });
  });

  async function noteForms({ page }) {
    await eventually(async () => expect(await page.locator('[data-loading]').count()).toBe(0));
    const found = await page.evaluate(
      `[...document.querySelectorAll('button[aria-haspopup=dialog], form [type=submit]')].map((one) => one.ariaLabel ?? one.textContent)`,
    );
    const path = new URL(page.url()).pathname.slice('/console'.length) || '/';
    for (const label of found)
      seen.add(`${path} ${Object.keys(BUTTONS).find((name) => BUTTONS[name].test(label)) ?? label}`);
  }

  async function open(name: string) {
    const [, path, label] = /^(\S+) (.*)$/.exec(name);
    const user = label === 'Request more' ? member : admin;
    const { page } = user;
    const form: Case = await formCases(stack, ME)[name](`thing${++ids}`);
    await user.go(path + (form.query ?? ''));
    const { within } = form;
    const place = within ? page.getByRole('row', { name: within }).or(page.getByRole('group', { name: within })) : page;
    const button = place.getByRole('button', { name: BUTTONS[label] ?? label, exact: true }).first();
    const isDialog = path !== '/spreadsheet' && (await button.getAttribute('aria-haspopup')) !== null;
    const dialog = page.locator('.mantine-Modal-content').first();
    if (isDialog) {
      await noteForms(user);
      await button.dblclick();
    }
    await form.reach?.(user);
    const submit = isDialog ? dialog.locator('[type=submit]').first() : button;
    await submit.waitFor();
    if (!isDialog) await noteForms(user);
    await form.fill?.(user);
    const entries = async () =>
      (await stack.sql(`SELECT FROM audit_log WHERE actor <> 'admin key' AND action <> 'VIEW'`)).length;
    const refusal = page.locator('form').locator('[role=alert], [aria-invalid=true]').first();
    return { form, user, page, button, isDialog, dialog, submit, refusal, count: form.count ?? entries };
  }

  async function keepsWhatItHas(page, leave: () => Promise<unknown>) {
    await leave();
    await page.getByRole('dialog', { name: 'Discard this?' }).getByRole('button', { name: 'Keep it' }).click();
  }

  test.each(names)('%s', async (name) => {
    const { form, user, page, button, isDialog, dialog, submit, refusal, count } = await open(name);
    const before = await count();
    if (isDialog) expect(await findingsOn(page, `form ${name.replace('/', '')}`)).toEqual([]);

    const clickOutside = () => (isDialog ? page.mouse.click(5, 400) : user.visit('Catalogue'));
    if (form.fill) await keepsWhatItHas(page, clickOutside);
    else {
      await clickOutside();
      await dialog.waitFor({ state: 'detached' });
      await button.click();
      await submit.waitFor();
    }

    if (form.rival) {
      await form.rival();
      await submit.click();
      await refusal.waitFor();
      expect(await count()).toBe(before);
      if (form.mend) await form.mend(user);
      else await page.getByRole('button', { name: 'Load their change' }).click();
      if (!form.mend) await page.getByText(/^They changed/).waitFor();
    }

    let isLost = false;
    await page.route('**/admin/v1/**', async (route) => {
      if (route.request().method() === 'GET' || isLost) return route.fallback();
      isLost = true;
      await route.fetch();
      return route.abort();
    });
    await submit.click();
    await page.getByText('No answer came').waitFor();
    await page.unroute('**/admin/v1/**');
    expect(await count()).toBe(before + 1);

    const answered = page.waitForResponse((response) => response.request().method() !== 'GET');
    await submit.dblclick();
    expect((await answered).ok()).toBe(true);
    await page.locator('form[aria-busy=true]').waitFor({ state: 'detached' });
    expect([await refusal.count(), await count()]).toEqual([0, before + 1]);
    if (isDialog) await page.getByRole('status').filter({ hasText: /\w/ }).first().waitFor();
    if (isDialog && (await dialog.count()) > 0) await keepsWhatItHas(page, clickOutside);

    if (form.beaten) {
      const late = await open(name);
      await late.form.beaten();
      await late.submit.click();
      await late.refusal.waitFor();
    }
    expect(user.problems.splice(0)).toEqual([]);
  });

  test('no page has one that was not tried', async () => {
    await admin.go('/');
    await admin.page.getByRole('heading', { name: 'Overview' }).waitFor();
    for (const link of await admin.page.getByRole('navigation').getByRole('link').all()) {
      await link.click();
      await admin.page.getByRole('heading', { name: await link.textContent(), level: 1 }).waitFor();
      await noteForms(admin);
    }
    // These pages show another page's forms.
    const elsewhere = { '/': ['Invite people', 'New key', 'Set a limit'], '/budgets': ['Approve', 'Decline'] };
    const known = [
      ...names,
      ...Object.entries(elsewhere).flatMap(([path, labels]) => labels.map((label) => `${path} ${label}`)),
    ];
    expect(
      [...seen].filter((name) => !known.includes(name) && !HARMLESS.some((label) => name.endsWith(label))),
    ).toEqual([]);
    expect(names.filter((name) => !seen.has(name))).toEqual([]);
  });
});
