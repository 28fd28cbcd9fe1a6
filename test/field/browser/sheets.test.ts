import { beforeAll, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { useBrowser } from '../../support/browser.js';
import { batchFile } from '../../support/client.js';
import { signedInAs } from '../../support/console.js';
import { pdfOf } from '../../support/inputs/documents.js';
import { QUICK_ECONOMY } from '../../support/economy.js';
import { times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { callerFor } from '../../support/people.js';
import { useStack } from '../../support/use-stack.js';

const file = (name: string, content: string | Buffer) => ({ name, mimeType: '', buffer: Buffer.from(content) });

describeNeeding(['chromium'], 'A recurring task, in the console', () => {
  const stack = useStack('embedded', { env: { ...QUICK_ECONOMY, SLUICE_MAX_ATTEMPTS: '1' } });
  const openPage = useBrowser();
  let [user, page] = [undefined, undefined];
  const choose = (...files) => page.locator('input[type=file]').setInputFiles(files);
  const latestBatch = async () => (await stack.admin.get('/batches')).data[0];
  const download = async () => (await stack.admin.fetch('GET', `/batches/${(await latestBatch()).id}/sheet`)).text();
  async function drop(...files) {
    const given = JSON.stringify(files.map(({ name, buffer }) => [name, [...buffer]]));
    const dataTransfer = await page.evaluateHandle(`{
      const transfer = new DataTransfer();
      for (const [name, bytes] of ${given}) transfer.items.add(new File([new Uint8Array(bytes)], name));
      transfer }`);
    await page.getByRole('heading', { name: '1. Choose' }).dispatchEvent('drop', { dataTransfer });
  }

  beforeAll(async () => {
    ({ page } = user = await signedInAs(stack, openPage, 'ann@example.com', 'member', 'sales'));
  });

  test('trial rows and a sample are paid for once, and the next week only the new row runs', async () => {
    const calls = stack.watchCalls();
    await user.go('/spreadsheet');
    await choose(file('a.csv', `text\n${times(30, (index) => `Row ${index}`).join('\n')}`));
    await user.type(/^Prompt/, '{{text}}');
    await user.press('More settings');
    await user.type('Parameters', '{"temperature": 0}');
    await user.press('Try five rows');
    await page.getByRole('region', { name: 'Trial' }).waitFor();
    await user.press('Estimate the whole sheet');
    await page.getByText('5 of them, which cost nothing').waitFor();
    await user.press('Measure on a sample');
    await page.getByText('Measured cost').waitFor();
    await page.getByText(/^Direct: at worst/).waitFor();
    await user.type('Spend at most', '0.000001');
    await user.press('Start the batch');
    await page.getByText('so it could never start').waitFor();
    await user.type('Spend at most', '1');
    const day = new Date(Date.now() + 3 * 86_400_000).toISOString().slice(0, 10);
    await user.type('Finish by', `${day} 7:00`);
    await page.getByText(/^To finish by .*07:00.* At worst \$/).waitFor();
    await user.look('measured');
    const paid = calls.length;
    await user.press('Start the batch');
    await page.getByText(new RegExp(`^30 of 30 lines done · ${paid} reused.*due by`)).waitFor();
    expect(await latestBatch()).toMatchObject({ validate_output: true, finish_by: Date.parse(`${day}T07:00Z`) / 1000 });
    expect(calls[0].body.temperature).toBe(0);

    const results = await download();
    await user.press('Run another');
    await choose(file('a.results.csv', `${results}New`));
    await user.type(/^Prompt/, 'Now {{text}}');
    await user.press('Estimate the whole sheet');
    await user.press('Start the batch');
    await page.getByText('1 of 1 line done').waitFor();
    expect(parse(await download(), { bom: true })).toEqual([
      ...parse(results, { bom: true }),
      ['New', expect.stringContaining('Now New'), expect.any(String), ''],
    ]);
  });

  test('a sheet gets embeddings', async () => {
    await user.go('/spreadsheet');
    await choose(file('e.csv', 'text\nHello'));
    await user.type(/^Prompt/, '{{text}}');
    await page.getByLabel('The answer goes').selectOption('embedding');
    await user.pick('Route or model', 'openai/text-embedding-3-small');
    await user.press('Estimate the whole sheet');
    await user.press('Start the batch');
    await page.getByText('1 of 1 line done').waitFor();
    expect(parse(await download(), { bom: true, columns: true })).toMatchObject([
      { embedding: expect.stringMatching(/^\[-?\d/), error: '' },
    ]);
  });

  test('dropped documents give a sheet, and their upload goes on after a failure', async () => {
    await user.go('/spreadsheet');
    let uploads = 0;
    await page.route('**/keys/*/files', (route) => (++uploads === 2 ? route.abort() : route.fallback()));
    await drop(file('b.pdf', pdfOf(1)), file('a.txt', 'A letter'), file('c.docx', 'PK'));
    await page.getByText('1 file left out, such as c.docx').waitFor();
    await user.press('Go on sending');
    await page.getByText(/^Sending the documents/).waitFor({ state: 'detached' });
    await user.type(/^Prompt/, 'Summarise.');
    await user.press('Estimate the whole sheet');
    const calls = stack.watchCalls();
    await user.press('Start the batch');
    await page.getByText('2 of 2 lines done').waitFor();
    await page.unroute('**/keys/*/files');
    expect([uploads, JSON.stringify(calls.map(({ body }) => body))]).toEqual([3, expect.stringContaining('A letter')]);
    expect(parse(await download(), { bom: true }).map(([name]) => name)).toEqual(['file', 'a.txt', 'b.pdf']);
  });

  test('a column of file names is pointed out, and a missing file is named before anything is paid for', async () => {
    const calls = stack.watchCalls();
    await user.go('/spreadsheet');
    await choose(file('list.csv', 'id,scan\n1,post/a.txt\n2,post/b.txt'));
    await page.getByText('The column “scan” seems to name files').waitFor();
    await user.type(/^Prompt/, 'Letter {{id}}');
    const add = async (name, content = `The text of ${name}`) => {
      const uploaded = page.waitForResponse('**/keys/*/files');
      await drop(file(name, content));
      await uploaded;
      await page.getByText(/^Sending the documents/).waitFor({ state: 'detached' });
      await user.press('Try five rows');
    };
    await add('a.txt');
    await page.getByText('Row 3: "post/b.txt" is not among the files').waitFor();
    await user.look('attached');
    expect(calls).toEqual([]);
    await add('b.txt', '\0\x01');
    await page.getByText('"b.txt" is not a PDF').waitFor();
    await user.press('Estimate the whole sheet');
    await page.getByText('Line 3: The file "b.txt"').waitFor();
    await add('b.txt');
    await page.getByRole('region', { name: 'Trial' }).waitFor();
    expect(JSON.stringify(calls.map(({ body }) => body))).toMatch(/The text of b.txt[^}]*}[^}]*Letter 2/);
    expect(user.problems).toEqual([]);
  });

  test("a deadline that cannot be kept is warned of on the batch's card", async () => {
    const caller = await callerFor(stack, 'ann@example.com', 'Capped');
    const finishBy = Math.round(Date.now() / 1000) + 60;
    const id = await caller.startBatch(batchFile(40), { finish_by: finishBy, max_cost_usd: 0.0002 });
    const { at_risk: risk } = await caller.batchWhen(id, (batch) => batch.at_risk);
    await user.go('/batches');
    await page.getByRole('alert').filter({ hasText: risk.message }).waitFor();
  });
});
