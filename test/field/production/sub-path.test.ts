import { afterAll, expect, test } from '@jest/globals';
import { freePort } from '@sluice/database/embedded';
import { useBrowser } from '../../support/browser.js';
import { chat, Client } from '../../support/client.js';
import { startIdentityProvider } from '../../support/servers/identity-provider.js';
import { describeNeeding } from '../../support/needs.js';
import { ADMIN_KEY } from '../../support/stack.js';
import { useStack } from '../../support/use-stack.js';
import { useHomes } from '../support/home.js';
import { startNginx } from '../support/nginx.js';

describeNeeding(['nginx', 'chromium', 'isolation'], 'Under a path, behind nginx', () => {
  let provider, port;
  const stack = useStack('embedded', async () => {
    port = await freePort();
    provider = await startIdentityProvider(`http://127.0.0.1:${port}/tools/llm`);
    return { ...provider.options, workers: 0 };
  });
  const [openPage, newHome] = [useBrowser(), useHomes()];
  afterAll(() => provider.stop());

  test.each([
    ['that takes the path off, with nothing set', '/', false],
    ['that passes the path on, with SLUICE_PUBLIC_URL', '', true],
  ])('%s, the console, the reference and calls work', async (_name, ending, isTold) => {
    const [origin, root] = [`http://127.0.0.1:${port}`, `http://127.0.0.1:${port}/tools/llm`];
    await stack.stopWorkers();
    await stack.addWorker([], isTold ? { SLUICE_PUBLIC_URL: root } : {});
    await startNginx(newHome(), `location /tools/llm/ { proxy_pass ${stack.url}${ending}; }`, port);
    const client = new Client(() => root, (await stack.caller()).key, '');
    expect((await client.send('POST', '/v1/chat/completions', chat())).status).toBe(200);
    expect((await client.send('POST', '/api/v1/chat/completions', {})).body.error.code).toBe(400);

    const { page, problems } = await openPage([origin, provider.issuer]);
    page.on(
      'response',
      (response) => response.status() === 404 && !response.url().endsWith('.ico') && problems.push(response.url()),
    );
    await page.goto(`${root}/`);
    await page.getByLabel('Admin key').fill(ADMIN_KEY);
    await page.getByRole('button', { name: 'Sign in' }).click();
    await page.getByRole('navigation').getByRole('link', { name: 'Usage' }).click();
    await page.reload();
    await page.getByRole('button', { name: 'Chargeback CSV' }).click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'Download' }).click(),
    ]);
    expect([page.url(), await download.failure()]).toEqual([`${root}/console/usage`, null]);
    await page.goto(`${root}/console/`);
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByRole('heading', { name: 'Sign in to Sluice' }).waitFor();
    if (isTold) {
      await page.getByRole('link', { name: 'Use your company account' }).click();
      await page.locator('input[name=name]').fill('finance');
      await page.getByRole('button', { name: 'Continue' }).click();
      await page.getByText('finance@example.com · Finance').waitFor();
    }
    await page.goto(`${root}/docs`);
    await page.getByText('/v1/chat/completions').first().waitFor();
    expect(problems).toEqual([]);
  });
});
