import ExcelJS from 'exceljs';
import { spawn } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually.js';
import { commandsIn, textOf } from '../../support/manual.js';
import { ROOT } from '../../support/processes.js';
import { useStack } from '../../support/use-stack.js';

const PAGE = textOf('docs/guides/acting.md');

function documented(start: string, run = '') {
  const words = commandsIn('docs/guides/acting.md').find((one) => one.join(' ').startsWith(start));
  return words.map((word) => (word === 'RUN' ? run : word));
}

describe('The examples of "Let a workflow act"', () => {
  const stack = useStack('embedded');
  const shop = { child: undefined, printed: '' };
  let [asker, reviewer] = [undefined, undefined];
  beforeAll(async () => {
    cpSync(join(ROOT, 'examples'), join(stack.folder, 'examples'), { recursive: true });
    shop.child = spawn(process.execPath, [join(ROOT, 'examples/shop-service.js')], { env: { PORT: '0' } });
    shop.child.stdout.on('data', (chunk) => (shop.printed += chunk));
    const [url] = await eventually(() => [.../http:\S+/.exec(shop.printed)]);
    await stack.admin.put('/departments/default');
    let last;
    for (const [, method = 'POST', path, body] of PAGE.matchAll(
      /^curl (?:-X (\w+) )?\S+\/admin\/v1(\S+) .* -d '(.*)'$/gm,
    ))
      last = await stack.admin.ok(method, path, body.replace('http://127.0.0.1:8090', url));
    [asker, reviewer] = [await stack.caller(), last].map(({ key }) => ({ SLUICE_URL: stack.url, SLUICE_API_KEY: key }));
  });
  afterAll(() => shop.child.kill());

  async function review(program, input: string, question: RegExp) {
    const [, id] = await eventually(() => [.../workflow input (run_\w+)/.exec(program.stderr)]);
    expect((await stack.command(documented('workflow reviews'), reviewer)).stdout).toMatch(question);
    expect(await stack.command(documented(input, id), reviewer)).toMatchObject({ status: 0 });
    return program.result();
  }

  test('contracts are read, checked, reviewed and written as a sheet', async () => {
    const terms = (match: string, supplier: string, usd: number) => ({
      ...{ kind: 'say' as const, match: `supplier in ${match}` },
      text: JSON.stringify({ supplier, value_usd: usd }),
    });
    stack.simulator.faults.add(
      terms('kettles', 'Example Kettles Ltd', 8000),
      terms('lamps', 'Example Lamps Ltd', 25_000),
    );
    const calls = stack.watchCalls();
    const program = stack.spawn(documented('workflow run examples/workflows/contracts'), asker);
    expect(await review(program, 'workflow input RUN reviews', /lamps\.pdf.*over the limit/)).toMatchObject({
      status: 0,
    });
    const pdf = readFileSync(join(ROOT, 'examples/contracts/lamps.pdf'), 'base64');
    expect(calls.filter(({ body }) => JSON.stringify(body).includes(pdf))).toHaveLength(1);
    const [sheet] = (await new ExcelJS.Workbook().xlsx.readFile(join(stack.folder, 'contracts.xlsx'))).worksheets;
    expect(
      sheet
        .getSheetValues()
        .slice(1)
        .map((row) => (row as unknown[]).slice(1)),
    ).toEqual([
      ['file', 'supplier', 'value_usd', 'finding', 'may_be_signed'],
      ['lamps.pdf', 'Example Lamps Ltd', 25_000, 'over the limit', 'false'],
      ['kettles.pdf', 'Example Kettles Ltd', 8000, 'in order', 'true'],
    ]);
  });

  test('the agent reads the handbook and the order, and refunds once that is approved', async () => {
    expect(await stack.command(documented('collections add'), asker)).toMatchObject({ status: 0 });
    const asks = (tool: string, args: object) => ({
      kind: 'call_tool' as const,
      match: '"tools":',
      tool,
      text: JSON.stringify(args),
    });
    stack.simulator.faults.add(
      asks('handbook', { question: 'Who must approve a refund?' }),
      asks('order', { number: 1042 }),
      asks('refund', { order: 1042, amount_usd: 35, reason: 'It leaks.' }),
    );
    const calls = stack.watchCalls();
    const program = stack.spawn(documented('workflow run examples/workflows/support'), asker);
    await eventually(() => expect(program.stderr).toContain('Refund 35 dollars'));
    expect(shop.printed).not.toContain('Refunded');
    const { status, stdout } = await review(program, 'workflow input RUN reply', /Refund 35 dollars for order 1042/);
    expect([status, stdout]).toEqual([0, expect.stringContaining('"status":"paid"')]);
    expect(
      calls
        .at(-1)
        .body.messages.filter(({ role }) => role === 'tool')
        .map(({ content }) => content),
    ).toEqual([
      expect.stringContaining('A team lead must approve'),
      expect.stringContaining('"total_usd":35'),
      '{"refund":1,"status":"paid"}',
    ]);
    expect(shop.printed.match(/Refunded.*/g)).toEqual([
      'Refunded: {"order":1042,"amount_usd":35,"reason":"It leaks."}',
    ]);
  });
});
