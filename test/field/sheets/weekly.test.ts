import { beforeEach, describe, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MODEL } from '../../support/client.js';
import { pdfOf, PNG, uploadDocument } from '../../support/inputs/documents.js';
import { QUICK_ECONOMY } from '../../support/economy.js';
import { eventually, times } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const SCHEMA = { type: 'object', properties: { mood: { enum: ['good', 'bad'] } }, required: ['mood'] };

describe('A recurring task, from a terminal', () => {
  const stack = useStack('embedded', { env: { ...QUICK_ECONOMY, SLUICE_MAX_ATTEMPTS: '1' } });
  let caller;
  const path = (name) => join(stack.folder, name);
  const rowsIn = (name) => parse(readFileSync(path(name)), { bom: true });
  function write(name, content) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }
  async function run(name, ...flags) {
    const calls = stack.watchCalls();
    const env = { SLUICE_URL: stack.url, SLUICE_API_KEY: caller.key };
    const result = await stack.command(['run', name, '--model', MODEL, ...flags], env);
    return { ...result, bodies: calls.map(({ body }) => body) };
  }
  const batches = async () => (await caller.get('/batches')).data;

  beforeEach(async () => {
    caller = await stack.caller();
  });

  test('the same command, given twice at once, makes one batch', async () => {
    write('twice.csv', 'prompt\nOne\nTwo\n');
    stack.simulator.holdAnswers();
    const env = { SLUICE_URL: stack.url, SLUICE_API_KEY: caller.key };
    const commands = times(2, () => stack.spawn(['run', 'twice.csv', '--model', MODEL], env));
    await eventually(() => expect(commands.filter(({ stderr }) => /batch_/.test(stderr))).toHaveLength(2));
    stack.simulator.resume();
    expect(await Promise.all(commands.map(({ exited }) => exited))).toEqual([0, 0]);
    expect([(await batches()).length, rowsIn('twice.results.csv').length]).toEqual([1, 3]);
  });

  test('an answer off the schema fails its row, and the results come back with only that and the new rows run', async () => {
    write('mood.json', JSON.stringify(SCHEMA));
    write('a.csv', 'prompt\nFine\nOdd\n');
    const flags = ['--schema', 'mood.json', '--param', 'temperature=0'];
    stack.simulator.faults.add({ kind: 'say', text: '{"mood":"purple"}', match: 'Odd' });
    expect(await run('a.csv', ...flags)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('1 of 2 succeeded, 1 failed'),
      bodies: [{ temperature: 0 }, { temperature: 0 }],
    });
    const [header, fine, odd] = rowsIn('a.results.csv');
    expect(odd).toEqual(['Odd', '', expect.any(String), expect.stringContaining('/mood')]);

    // Someone else has no earlier answers, so only the sheet can have kept this one.
    caller = await stack.caller();
    appendFileSync(path('a.results.csv'), 'New\n');
    const { status, bodies } = await run('a.results.csv', ...flags, '--reuse', '--out', 'a2.csv');
    expect([status, bodies.map(({ messages }) => messages[0].content).sort()]).toEqual([0, ['New', 'Odd']]);
    const answered = (text) => [text, expect.stringMatching(/good|bad/), expect.any(String), ''];
    expect(rowsIn('a2.csv')).toEqual([header, fine, answered('Odd'), answered('New')]);
    expect(await run('a2.csv', ...flags, '--reuse')).toMatchObject({ status: 0, bodies: [] });
  });

  test('a sample is not paid for again by a plain run, which can have a deadline', async () => {
    write('b.csv', `prompt\n${times(6, (index) => `Row ${index}`).join('\n')}`);
    const sampled = await run('b.csv', '--max-tokens', '100', '--dry-run', '--sample', '4');
    expect([sampled.stdout, sampled.bodies.length]).toEqual([
      expect.stringMatching(/Measured cost: \$[^]*Suggested: --max-tokens \d/),
      4,
    ]);
    expect((await run('b.csv', '--max-tokens', '100', '--dry-run', '--sample', '4')).bodies).toEqual([]);
    expect((await run('b.csv', '--by', '2020-01-01 07:00')).stderr).toContain('--by must be a time within');
    const by = new Date(Math.round(Date.now() / 1000 + 2 * 86_400) * 1000);
    const { status, stdout } = await run(
      'b.csv',
      '--max-tokens',
      '100',
      '--by',
      by.toISOString(),
      '--max-cost',
      '1',
      '--out',
      'b2.csv',
    );
    expect([status, stdout]).toEqual([0, expect.stringMatching(/reused for 4 of them[^]*economy lane answered 2/)]);
    expect((await batches())[0]).toMatchObject({ finish_by: by.getTime() / 1000, max_cost_usd: '1.00' });
    expect(existsSync(path('b.csv.sampled'))).toBe(false);
  });

  test('--restart cancels the unfinished batch, but not for one whose cap is too small for a line', async () => {
    write('c.csv', `prompt\n${times(40, (index) => `Row ${index}`).join('\n')}`);
    const flags = ['--max-tokens', '50', '--max-cost'];
    expect((await run('c.csv', ...flags, '0.0002')).stderr).toContain('reached its cap');
    const refused = await run('c.csv', ...flags, '0.000001', '--restart');
    expect([refused.status, refused.stderr]).toEqual([1, expect.stringMatching(/cap[^]*Nothing was run/)]);
    expect(await batches()).toMatchObject([{ status: 'in_progress' }]);
    expect((await run('c.csv', ...flags, '1', '--limit', '1', '--restart')).status).toBe(0);
    expect(await batches()).toMatchObject([{ status: 'completed' }, { status: expect.stringMatching(/^cancel/) }]);
  });

  test('a sheet gets embeddings', async () => {
    write('d.csv', 'prompt\nHello\n');
    await run('d.csv', '--embeddings', '--model', 'openai/text-embedding-3-small', '--param', 'dimensions=4');
    const [header, [, embedding]] = rowsIn('d.results.csv');
    expect([header[1], JSON.parse(embedding)]).toEqual(['embedding', times(4, () => expect.any(Number))]);
  });

  test('a folder gives a sheet, its bytes arrive whole, and what was uploaded before is not sent again', async () => {
    const pdf = pdfOf(2);
    const files = { '10.pdf': pdf, '9, "a".png': PNG, 'may/é.txt': 'A letter', 'a.docx': 'PK', '.hidden.txt': 'No' };
    for (const [name, content] of Object.entries(files)) write(`scans/${name}`, content);
    await uploadDocument(caller, pdf, '10.pdf');
    const flags = ['--prompt', 'Summarise.', '--max-tokens', '100'];
    const { status, stderr, bodies } = await run('scans/', ...flags);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/"a.docx"[^]*Uploaded now: 2\. There already: 1\./)]);
    for (const sent of [pdf.toString('base64'), PNG.toString('base64'), 'A letter'])
      expect(JSON.stringify(bodies)).toContain(sent);
    expect(rowsIn('scans.results.csv').map(([name]) => name)).toEqual(['file', '9, "a".png', '10.pdf', 'may/é.txt']);
    expect(await run('scans', ...flags, '--reuse')).toMatchObject({
      stderr: expect.stringContaining('Uploaded now: 0.'),
      bodies: [],
    });
    write('scans/locked.pdf', pdfOf(1, { isLocked: true }));
    expect((await run('scans', ...flags)).stderr).toContain('"locked.pdf" is a PDF that needs a password');
  });

  test('a column of file names is pointed out, and a file that cannot be sent is named before anything is', async () => {
    write('post/one.txt', 'The first letter');
    write('post/.secret.txt', 'Private');
    write('post/list.csv', 'id,scan\n1,one.txt\n2,\n3,gone.pdf\n4,../../away.txt\n5,.secret.txt\n');
    const flags = ['--prompt', 'Letter {{id}}', '--max-tokens', '100'];
    expect((await run('post/list.csv', ...flags, '--dry-run')).stderr).toContain('--attach "scan"');
    expect(await run('post/list.csv', ...flags, '--attach', 'scan')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Row 4: "gone.pdf" does not exist[^]*Row 5: .* outside[^]*Row 6: .* hidden/),
    });
    expect((await caller.get('/files')).data).toEqual([]);
    const { bodies } = await run('post/list.csv', ...flags, '--attach', 'scan', '--limit', '1');
    expect(JSON.stringify(bodies)).toMatch(/The first letter.*Letter 1/);
    expect(rowsIn('post/list.results.csv')[2].at(-1)).toBe('Skipped, since it names no file.');
  });
});
