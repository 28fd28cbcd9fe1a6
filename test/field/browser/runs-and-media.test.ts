import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { useBrowser } from '../../support/browser.js';
import { consoleUser } from '../../support/console.js';
import { eventually } from '../../support/eventually.js';
import { IMAGE, SPEECH } from '../../support/inputs/media.js';
import { describeNeeding } from '../../support/needs.js';
import { ROOT } from '../../support/processes.js';
import { runOf, runWhen, say } from '../../support/runs.js';
import { ADMIN_KEY } from '../../support/stack.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['chromium'], 'Runs and media in the console', () => {
  const stack = useStack('embedded');
  const openPage = useBrowser();

  async function asAdmin(path: string) {
    const user = await consoleUser(
      await openPage([stack.url], { reducedMotion: 'reduce', viewport: { width: 1280, height: 800 } }),
    );
    await user.page.goto(`${stack.url}/console${path}`);
    await user.type('Admin key', ADMIN_KEY);
    await user.press('Sign in');
    return user;
  }

  test('a person finds the run that waits, answers its form, and reads its output', async () => {
    const { page, problems, press, look } = await asAdmin('/runs');
    await page.getByText('No runs yet').waitFor();
    await look('runs-empty');
    const caller = await stack.caller();
    await stack.admin.put(
      '/workflows/classify',
      parse(readFileSync(join(ROOT, 'examples/workflows/classify.yaml'), 'utf8')),
    );
    stack.simulator.faults.add({ kind: 'say', match: 'Lovely', text: '{"label":"good"}' });
    const reviews = ['Lovely tea', 'It came on a <b>Tuesday</b>'];
    const { id } = await caller.post('/runs', { workflow: 'classify', input: { reviews }, max_cost_usd: '2' });
    const broken = await runOf(caller, {
      steps: { a: say('A'), b: say('B'), c: { value: 'steps.a.missing' }, d: { value: '[steps.b, steps.c]' } },
    });
    await page.getByText('Failed', { exact: true }).last().waitFor({ state: 'attached' });
    await page.getByRole('link', { name: 'classify@1' }).waitFor();
    await look('runs');

    await page.getByRole('link', { name: 'classify@1' }).click();
    await page.getByText(`Is this review good or bad? ${reviews[1]}`).waitFor();
    await look('run');
    await page.getByLabel('Label').selectOption('bad');
    await press('Send');
    expect((await runWhen(caller, id, { status: 'succeeded' })).output.map(({ label }) => label)).toEqual([
      'good',
      'bad',
    ]);
    await press(/^labels/);
    await page.getByText('"label": "unsure"').waitFor();
    await press('Show');
    await page.getByText('"label": "bad"').waitFor();
    await look('run-done');

    await page.goto(`${stack.url}/console/runs?run=${broken.id}`);
    await page.getByText('c failed. value: No such key: missing').waitFor();
    await look('run-failed');
    expect(problems).toEqual([]);
  });

  test("a job's image is shown and its speech plays, but an SVG is only offered for download", async () => {
    const caller = await stack.caller();
    const svg = {
      type: 'image_url',
      image_url: {
        url: `data:image/svg+xml;base64,${btoa('<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>')}`,
      },
    };
    const image = await caller.run({ ...IMAGE, input_references: [svg] }, { endpoint: '/v1/images' });
    const speech = await caller.run({ ...SPEECH, response_format: 'wav' }, { endpoint: '/v1/audio/speech' });
    const { page, problems, press, look } = await asAdmin(`/jobs?job=${image.id}`);
    await press('Show the prompt and answer');
    await eventually(async () =>
      expect(
        await page.evaluate('[...document.querySelectorAll("img.medium")].map((image) => image.naturalWidth)'),
      ).toEqual([256]),
    );
    const download = await page.request.get(
      stack.url + (await page.getByRole('link', { name: 'Download' }).first().getAttribute('href')),
    );
    expect(download.headers()).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': 'attachment',
    });
    await page.locator('img.medium').scrollIntoViewIfNeeded();
    await look('job-image');

    await page.goto(`${stack.url}/console/jobs?job=${speech.id}`);
    await press('Show the prompt and answer');
    await eventually(async () =>
      expect(await page.evaluate('document.querySelector("audio").duration')).toBeGreaterThan(1),
    );
    expect(problems).toEqual([]);
  });
});
