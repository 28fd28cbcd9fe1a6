import { afterAll, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { useBrowser } from '../../support/browser.js';
import { chat } from '../../support/client.js';
import { consoleUser } from '../../support/console.js';
import { startIdentityProvider } from '../../support/servers/identity-provider.js';
import { describeNeeding } from '../../support/needs.js';
import { logIn } from '../../support/people.js';
import { useStack } from '../../support/use-stack.js';
import { sheetIn } from '../../support/inputs/workbooks.js';

describeNeeding(['chromium'], 'With single sign-on, and no admin key', () => {
  let provider;
  const stack = useStack('embedded', async () => (provider = await startIdentityProvider()).options);
  const openPage = useBrowser();
  afterAll(() => provider.stop());

  async function signIn(name: string, path: string) {
    const user = await consoleUser(await openPage([stack.url, provider.issuer], { reducedMotion: 'reduce' }));
    await user.page.goto(`${stack.url}/console${path}`);
    await user.page.getByRole('link', { name: 'Use your company account' }).click();
    await user.page.locator('input[name=name]').fill(name);
    await user.press('Continue');
    return user;
  }

  test("a login's link leads through the sign-in to its approval", async () => {
    const { stdout } = await logIn(
      stack,
      async (code) => {
        const user = await signIn('staff', `/login?code=${code}`);
        await user.page.getByText('$5.00 a day').waitFor();
        await user.look('login');
        await user.press('Approve');
        await user.page.getByText('go back to your terminal').waitFor();
        expect(user.problems).toEqual([]);
      },
      '--limit',
      '5',
    );
    expect(stdout).toContain('Logged in as staff@example.com');
  });

  test('a manager saves a template for their department', async () => {
    const user = await signIn('leads', '/templates');
    await user.press('New template');
    await user.type(/^Name/, 'ours');
    await user.press('Save');
    await user.page.getByRole('cell', { name: 'own', exact: true }).waitFor();
    await user.look('templates');
    expect(user.problems).toEqual([]);
  });

  test('finance reads the month, and downloads it', async () => {
    await (
      await stack.caller({ department: 'legal' })
    ).post('/chat/completions', chat('Hi '.repeat(50_000), { model: 'openai/gpt-4o' }));
    await stack.admin.put('/departments/legal', { labels: { cost_centre: '4711' } });
    const cost = ((await stack.books()).ledgerNanos / 1e9).toFixed(2);
    const user = await signIn('finance', '/statement');
    await user.page
      .getByRole('region', { name: 'By cost centre' })
      .getByRole('row', { name: `4711 $0.00 $${cost}` })
      .waitFor();
    await user.look('statement');
    const [download] = await Promise.all([
      user.page.waitForEvent('download'),
      user.page.getByRole('link', { name: 'XLSX' }).click(),
    ]);
    expect((await sheetIn(readFileSync(await download.path()), 'Summary')).getCell('B2').value).toBe(Number(cost));
    expect(user.problems).toEqual([]);
  });
});
