import { afterAll, beforeAll } from '@jest/globals';
import { type Browser, chromium } from 'playwright-core';
import { onPath } from './needs.js';

/** One Chromium for a suite, west of UTC. Its pages may reach only the given origins; other requests are blocked and noted. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: onPath('chromium'), args: ['--no-sandbox'] });
  });
  afterAll(() => browser?.close());

  return async function openPage(origins: string[], options = {}) {
    const context = await browser.newContext({ timezoneId: 'America/Los_Angeles', ...options });
    const problems: string[] = [];
    await context.route(
      (url) => !origins.includes(url.origin),
      (route) => {
        problems.push(`Outside request: ${route.request().url()}`);
        return route.abort();
      },
    );
    const page = await context.newPage();
    page.setDefaultTimeout(20_000);
    page.on('pageerror', (error) => problems.push(error.message));
    return { page, problems };
  };
}
