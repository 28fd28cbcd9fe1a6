import { expect, test } from '@jest/globals';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Caller, chat, MODEL, nanos, parseLines } from '../../support/client.js';
import { laneAtRest, QUICK_ECONOMY } from '../../support/economy.js';
import { times } from '../../support/eventually.js';
import { CHEAPER, OTHER, trialWhen, useModels } from '../../support/trials.js';
import { useStack } from '../../support/use-stack.js';
import { reviewsWorkbook, sheetIn } from '../../support/inputs/workbooks.js';

const stack = useStack('embedded', { env: QUICK_ECONOMY });
const answerWith = useModels(stack);

const BOTH = ['--models', `${MODEL},${CHEAPER}`];
const pathOf = (name: string) => join(stack.folder, name);
const read = (name: string) => readFileSync(pathOf(name), 'utf8');
const compare = (caller: Caller, ...args: string[]) =>
  stack.command(['compare', ...args], { SLUICE_URL: stack.url, SLUICE_API_KEY: caller.key });
const writeSheet = (name: string, rows: number) =>
  writeFileSync(pathOf(name), ['prompt,team', ...times(rows, (row) => `Question ${row}.,sales`)].join('\n'));

test('it scores a sheet against a column, and writes every answer beside its row, as text', async () => {
  writeSheet('a.csv', 40);
  answerWith(({ model, row }) => (model === CHEAPER && row < 20 ? '=1+1' : 'Sales.'));
  const { status, stdout } = await compare(
    await stack.caller(),
    ...['a.csv', ...BOTH, '--expected', 'team', '--out', 'a.out.csv', '--json'],
  );
  expect([status, JSON.parse(stdout).candidates]).toMatchObject([
    0,
    [
      { model: MODEL, accuracy: 1, verdict: null },
      { model: CHEAPER, accuracy: 0.5, interval: [expect.any(Number), expect.any(Number)], verdict: 'worse' },
    ],
  ]);
  const lines = read('a.out.csv').trim().split(/\r?\n/);
  expect([lines.length, lines[1].replaceAll('"', '')]).toEqual([41, "Question 0.,sales,Sales.,yes,,'=1+1,no,"]);
});

test("prompts are candidates, and a column is held against the schema's field of its name", async () => {
  writeSheet('b.csv', 2);
  const properties = { team: { type: 'string' }, why: { type: 'string' } };
  writeFileSync(pathOf('b.json'), JSON.stringify({ type: 'object', properties }));
  answerWith(({ body }) => JSON.stringify({ team: /^Good/.test(body.messages[0].content) ? 'sales' : 'hr', why: '' }));
  const { stdout } = await compare(
    await stack.caller(),
    ...['b.csv', '--models', MODEL, '--schema', 'b.json', '--expected', 'team'],
    ...['--prompt', 'Good {{prompt}}', '--prompt', 'Bad {{prompt}}'],
  );
  expect(stdout).toMatch(/prompt-1 .* 100\.0% .* baseline\nprompt-2 .* 0\.0% .* not_enough_evidence/);
});

test('versions of a template are candidates, and JSONL comes back as JSONL', async () => {
  for (const word of ['Old', 'New']) await stack.admin.put('/templates/sort', { body: chat(`${word} {{text}}`) });
  writeFileSync(pathOf('c.jsonl'), '{"text":"a","right":"New"}');
  answerWith(({ body }) => body.messages[0].content.split(' ')[0]);
  const [caller, given] = [await stack.caller(), ['c.jsonl', '--models', MODEL, '--template', 'sort@1']];
  await compare(caller, ...given, '--template', 'sort@2', '--expected', 'right');
  expect(parseLines(read('c.compared.jsonl'))[0].answers).toMatchObject([
    { name: 'sort@1', text: 'Old', agrees: false },
    { name: 'sort@2', text: 'New', agrees: true },
  ]);
  expect((await compare(caller, ...given, '--expected', 'rihgt')).stderr).toContain('has an answer in "rihgt"');
});

test('a dry run spends nothing, and a trial that stops at its cap goes on when the command is repeated', async () => {
  writeSheet('d.csv', 10);
  const asked = answerWith(() => 'sales');
  const [caller, given] = [await stack.caller(), ['d.csv', ...BOTH, '--expected', 'team', '--max-tokens', '5']];
  const estimate = JSON.parse((await compare(caller, ...given, '--dry-run', '--json')).stdout);
  expect([estimate.calls, asked.length]).toEqual([20, 0]);
  expect(await compare(caller, ...given, '--max-cost', estimate.least_cap_usd)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('has reached its cap'),
  });
  expect(await compare(caller, ...given, '--max-cost', '1')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('Following trial'),
  });
  expect([asked.length, existsSync(pathOf('d.compared.csv.pending'))]).toEqual([20, false]);
});

test('--restart cancels the trial that waits at its cap, and starts another', async () => {
  writeSheet('e.csv', 10);
  answerWith(() => 'sales');
  const [caller, given] = [
    await stack.caller(),
    ['e.csv', ...BOTH, '--expected', 'team', '--max-tokens', '5', '--json'],
  ];
  const estimate = JSON.parse((await compare(caller, ...given, '--dry-run')).stdout);
  const first = JSON.parse((await compare(caller, ...given, '--max-cost', estimate.least_cap_usd)).stdout);
  const { stdout, stderr } = await compare(caller, ...given, '--restart');
  expect(stderr).toContain(`Cancelled ${first.id}`);
  expect([(await trialWhen(caller, first.id)).status, JSON.parse(stdout).status]).toEqual(['cancelled', 'completed']);
});

test('a repeated trial is free, --no-reuse pays again, and --economy pays half', async () => {
  writeSheet('f.csv', 3);
  const [caller, given] = [await stack.caller(), ['f.csv', '--models', MODEL, '--expected', 'team', '--json']];
  const costWith = async (...flags: string[]) =>
    nanos(JSON.parse((await compare(caller, ...given, ...flags)).stdout).cost_usd);
  const cost = await costWith();
  expect(await costWith()).toBe(0);
  expect((await costWith('--no-reuse')) / cost).toBeCloseTo(1, 2);
  expect((await costWith('--no-reuse', '--economy')) / cost).toBeCloseTo(0.5, 2);
  await laneAtRest(stack);
});

test('--margin is in percentage points', async () => {
  writeSheet('g.csv', 40);
  answerWith(({ model, row }) => (model === CHEAPER && row < 2 ? 'hr' : 'sales'));
  const [caller, given] = [await stack.caller(), ['g.csv', ...BOTH, '--expected', 'team', '--json']];
  const verdictAt = async (points: string) =>
    JSON.parse((await compare(caller, ...given, '--margin', points)).stdout).candidates[1].verdict;
  expect([await verdictAt('5'), await verdictAt('20')]).toEqual(['not_enough_evidence', 'as_good']);
});

test('--judge names the model that compares prose', async () => {
  writeSheet('h.csv', 30);
  let answers = 0;
  const prose = () => `Answer ${++answers} goes on for a while. `.repeat(10);
  const asked = answerWith(({ judged }) => (judged ? 'first' : prose()));
  await compare(await stack.caller(), 'h.csv', ...BOTH, '--judge', OTHER);
  expect([...new Set(asked.filter(({ judged }) => judged).map(({ model }) => model))]).toEqual([OTHER]);
});

test("a workbook comes back as a workbook, with every candidate's answers", async () => {
  writeFileSync(pathOf('i.xlsx'), await reviewsWorkbook(2));
  answerWith(({ model }) => (model === MODEL ? 'good' : 'bad'));
  const done = await compare(await stack.caller(), 'i.xlsx', ...BOTH, '--prompt', '{{Review}}');
  expect(done).toMatchObject({ status: 0 });
  const sheet = await sheetIn(readFileSync(pathOf('i.compared.xlsx')), 'Reviews');
  expect([3, 4, 5].map((row) => [6, 9].map((column) => sheet.getCell(row, column).text))).toEqual([
    [MODEL, CHEAPER],
    ['good', 'bad'],
    ['good', 'bad'],
  ]);
});
