import { describe, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { batchFile, MODEL, parseLines } from '../support/client.js';
import { ROOT } from '../support/processes.js';
import { useStack } from '../support/use-stack.js';

describe('sluice run', () => {
  const stack = useStack('embedded');
  const write = (name, content) => writeFileSync(join(stack.folder, name), content);
  const read = (name) => readFileSync(join(stack.folder, name), 'utf8');
  const start = (caller, ...args) =>
    stack.spawn(['run', ...args], { SLUICE_URL: stack.url, SLUICE_API_KEY: caller.key });
  const run = async (...args) => start(await stack.caller(), ...args).result();

  test('the examples run, and their results are in input order', async () => {
    const jsonl = await run(join(ROOT, 'examples/questions.jsonl'), '--out', 'answers.jsonl');
    expect(jsonl).toMatchObject({ status: 0, stdout: expect.stringMatching(/^3 of 3 succeeded, for \$0\.000\d+\./) });
    expect(jsonl.stderr).not.toMatch(/[\r█]/);
    expect(parseLines(read('answers.jsonl')).map((line) => line.custom_id)).toEqual(['tides', 'locks', 'weirs']);

    const csv = await run(
      join(ROOT, 'examples/reviews.csv'),
      '--model',
      MODEL,
      '--prompt',
      'Summarise: {{text}}',
      '--out',
      'out.csv',
    );
    const rows = parse(read('out.csv'), { bom: true, columns: true });
    expect([csv.status, rows.length]).toEqual([0, 3]);
    for (const row of rows)
      expect(row).toMatchObject({
        answer: expect.stringContaining(`Summarise: ${row.text}`),
        cost: expect.stringMatching(/^0\.0\d+$/),
        error: '',
      });
  });

  test("a spreadsheet's CSV comes back with no live formula, and a failed row makes the status 1", async () => {
    write(
      'sheet.csv',
      Buffer.from(
        '\ufeffExport\r\n\r\n Prompt ;cost;note\r\nÉté;-1,5;=1+1\r\n;;\r\n;2;@x\r\nrefuse me;3\r\n',
        'utf16le',
      ),
    );
    stack.simulator.faults.add({ kind: 'status', status: 400, message: '=HYPERLINK("x")', match: 'refuse me' });
    expect((await run('sheet.csv', '--model', MODEL)).status).toBe(1);
    expect(parse(read('sheet.results.csv'), { bom: true, delimiter: ';', relax_column_count: true })).toEqual([
      ['Export'],
      [''],
      [' Prompt ', 'cost', 'note', 'answer', 'sluice_cost', 'error'],
      ['Été', '-1,5', "'=1+1", expect.stringContaining('Été'), expect.any(String), ''],
      [''],
      ['', '2', '@x', '', '', 'Skipped, since the prompt is empty.'],
      ['refuse me', '3', '', '', '0.00', `'=HYPERLINK("x")`],
    ]);
  });

  test('after a kill it follows the same batch, also through a restart of Sluice, and pays once', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    write('long.jsonl', batchFile(20));
    stack.simulator.holdAnswers();
    const first = start(caller, 'long.jsonl');
    await stack.callsInFlight(20);
    await first.stop('SIGKILL');
    expect((await start(caller, 'long.jsonl', '--model', 'gpt-4o').result()).stderr).toContain('is unfinished');
    const second = start(caller, 'long.jsonl');
    const { port } = new URL(stack.url);
    const stopped = stack.stopWorkers();
    stack.simulator.resume();
    await stopped;
    await stack.addWorker([], { SLUICE_PORT: port });
    expect(await second.result()).toMatchObject({ status: 0, stderr: expect.stringContaining('Following batch_') });
    expect([calls.length, parseLines(read('long.results.jsonl')).length]).toEqual([20, 20]);
    expect(existsSync(join(stack.folder, 'long.results.jsonl.pending'))).toBe(false);
  });

  test('it stops at --max-cost with what it has, and goes on with a higher one', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    write('capped.jsonl', batchFile(40));
    expect(await start(caller, 'capped.jsonl', '--max-cost', '0.0003').result()).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/The batch's spending cap has \$.* left[^]*higher --max-cost/),
    });
    expect(parseLines(read('capped.results.jsonl'))).toHaveLength(calls.length);
    expect((await start(caller, 'capped.jsonl', '--max-cost', '1').result()).status).toBe(0);
    expect(calls).toHaveLength(40);
  });

  test('--dry-run prints the estimate and makes no call', async () => {
    const calls = stack.watchCalls();
    write('legacy.csv', Buffer.from('prompt\nCaf\xe9, please\n', 'latin1'));
    const { status, stdout } = await run('legacy.csv', '--model', MODEL, '--encoding', 'windows-1252', '--dry-run');
    expect([status, stdout, calls]).toEqual([
      0,
      expect.stringMatching(/^Requests: 1\. Likely cost: \$0\.\d+\. Worst case: \$0\.\d+/),
      [],
    ]);
  });

  test.each([
    ['a.jsonl', `${batchFile(1)}\n[1]\n`, [], 'a.jsonl, line 3: The line must be a JSON object'],
    ['b.csv', 'prompt\n"two\nlines"\nHi\n', ['--model', 'none'], /b.csv, line 2 and 1 more: "none" is neither/],
    ['c.csv', Buffer.from('prompt\nok\ncaf\xe9\n', 'latin1'), ['--model', MODEL], /line 3: .*--encoding/],
    ['d.csv', 'id,text\n1,Hi\n', ['--model', MODEL], 'has no column "prompt", only "id","text"'],
    ['e.csv', 'id,prompt\n1,Hi\n2,Hello, there\n', ['--model', MODEL], 'line 3: The row has 3 cells'],
    ['f.csv', 'id,prompt\n1,"Hi\n2,Hello\n', ['--model', MODEL], 'never closed'],
    ['h.pdf', '%PDF-1.4\n', ['--model', MODEL], 'put it in a folder'],
    ['g.csv', 'prompt\nHi\n', [], 'needs --model'],
  ])('%s is refused with its cause', async (name, content, flags, message) => {
    const calls = stack.watchCalls();
    write(name, content);
    const { status, stderr } = await run(name, ...flags);
    expect(stderr).toMatch(message);
    expect([status, calls]).toEqual([1, []]);
  });
});
