import { expect } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { eventually, times } from './eventually.js';
import { PASSWORD } from './people.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** What axe finds serious on the page as it is, and whether it is wider than its window. */
export async function findingsOn(page, name: string): Promise<string[]> {
  await eventually(async () => expect(await page.locator('[data-loading]').count()).toBe(0));
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
  const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
  const isTooWide = await page.evaluate('document.documentElement.scrollWidth > innerWidth');
  await page.evaluate('scrollTo(0, 0)');
  if (process.env.SLUICE_SCREENSHOTS_DIR)
    await page.screenshot({
      path: join(process.env.SLUICE_SCREENSHOTS_DIR, `${name}.png`),
      fullPage: (await page.getByRole('dialog').count()) === 0,
    });
  return [
    ...serious.map(({ id, nodes }) => `${name}: ${id} ${nodes[0].html} ${nodes[0].any[0]?.message}`),
    ...(isTooWide ? [`${name} is too wide`] : []),
  ];
}

/** A person at the console, whose clicks are counted. */
export async function consoleUser({ page, problems }) {
  let clicks = 0;
  await page.exposeFunction('countClick', () => clicks++);
  await page.addInitScript('addEventListener("mousedown", () => countClick(), true)');
  page.on('console', (message) => message.text().includes('Content Security Policy') && problems.push(message.text()));
  // The topmost dialog, or else the page.
  const scope = page.locator('body, [role=dialog]').last();
  return {
    page,
    problems,
    clicks: () => clicks,
    press: async (name: string | RegExp) => scope.getByRole('button', { name, exact: true }).first().click(),
    visit: (name: string) => page.getByRole('navigation').getByRole('link', { name }).click(),
    async type(label: string | RegExp, text: string) {
      const field = scope.getByLabel(label).first();
      await field.click();
      await field.fill(text);
    },
    /** With the keyboard, as people do. */
    async pick(label: string, text: string) {
      const field = scope.getByRole('combobox', { name: label, exact: true }).first();
      // A form that is being sent takes no keys.
      await field.and(page.locator(':not([readonly])')).focus();
      await page.keyboard.press('Control+a');
      await page.keyboard.type(text);
      await page.locator('[role=option][data-combobox-selected]').waitFor();
      await page.keyboard.press('Enter');
    },
    /** Checks the page as it is now, in the light and wide, and in the dark and narrow. */
    async look(name: string) {
      problems.push(...(await findingsOn(page, name)));
      await Promise.all([
        page.emulateMedia({ colorScheme: 'dark' }),
        page.setViewportSize({ width: 390, height: 800 }),
      ]);
      await page.locator('html[data-mantine-color-scheme=dark]').waitFor();
      await eventually(async () => expect(await findingsOn(page, `${name}, narrow`)).toEqual([]), 3000).catch((error) =>
        problems.push(error.message),
      );
      await Promise.all([
        page.emulateMedia({ colorScheme: 'light' }),
        page.setViewportSize({ width: 1280, height: 800 }),
      ]);
      await page.locator('html[data-mantine-color-scheme=light]').waitFor();
    },
  };
}

/** Invites someone, who then sets a password in the browser. */
export async function signedInAs(stack, openPage, user: string, role: string, department = 'default') {
  const { data } = await stack.admin.post('/invitations', { people: user, department, role });
  const { url } = data[0].invitation ?? (await stack.admin.post(`/users/${user}/invitation`));
  const origins = [stack.url, new URL(stack.simulator.baseUrl).origin];
  const person = await consoleUser(
    await openPage(origins, { reducedMotion: 'reduce', viewport: { width: 1280, height: 800 } }),
  );
  await person.page.goto(url);
  await person.type('Choose a password', PASSWORD);
  await person.press('Set it and sign in');
  await person.page.getByRole('heading', { name: 'Overview' }).waitFor();
  person.page.on('dialog', (question) => question.accept());
  return { ...person, go: (path: string) => person.page.goto(`${stack.url}/console${path}`) };
}

/** More than any list shows at once. */
export async function addCrowd(stack) {
  const people = times(300, (index) => `Person ${index} <person-${index}@example.com>`);
  await stack.admin.post('/invitations', { people: people.join('\n'), department: 'crowd' });
}
