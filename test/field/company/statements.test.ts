import { afterAll, describe, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CannedUpstream } from '../../support/servers/canned-upstream.js';
import { chat, nanos } from '../../support/client.js';
import { managingKey } from '../../support/people.js';
import { useStack } from '../../support/use-stack.js';
import { sheetIn } from '../../support/inputs/workbooks.js';
import { eventually } from '../../support/eventually.js';

describe("A month's statement", () => {
  const cloud = new CannedUpstream([]);
  const stack = useStack('embedded', async () => {
    const upstream = { base_url: await cloud.start(), models: { m: { prompt: 1000, completion: 0 } } };
    return {
      config: JSON.stringify({ upstreams: { east: upstream, west: upstream } }),
      env: { SLUICE_MAX_ATTEMPTS: '1' },
    };
  });
  afterAll(() => cloud.stop());

  test('its cents add up by department, cost centre and upstream, in the API and both files', async () => {
    const choices = [{ index: 0, message: { role: 'assistant', content: 'Hi' }, finish_reason: 'stop' }];
    // Each call costs 1.4 cents, so rounding each line alone would lose two.
    cloud.answer = {
      status: 200,
      contentType: 'application/json',
      body: JSON.stringify({ model: 'm', choices, usage: { prompt_tokens: 14, completion_tokens: 1 } }),
    };
    let caller;
    for (const [department, labels] of Object.entries({
      a: { cost_centre: '=1+1' },
      b: { 'Cost Center': '=1+1', site: '007' },
      c: null,
    })) {
      caller = await stack.caller({ department });
      await stack.admin.put(`/departments/${department}`, { labels });
      for (const model of ['east/m', 'west/m']) await caller.post('/chat/completions', chat('Hi', { model }));
    }
    await caller.post('/chat/completions', chat('Hi '.repeat(50_000), { model: 'openai/gpt-4o' }));
    cloud.answer = { ...cloud.answer, body: '{"cut off' };
    const lost = await caller.run(chat('Hi', { model: 'east/m' }));
    const finance = await managingKey(stack, 'controller', 'finance');
    await eventually(async () => expect((await finance.get('/reconciliation')).data[0].upstream_usd).not.toBe('0.00'));
    const month = (await finance.get('/session')).today.slice(0, 7);

    const statement = await finance.get(`/statements/${month}`);
    const { ledgerNanos } = await stack.books();
    const centsOf = (rows) => rows.reduce((sum, row) => sum + nanos(row.cost_usd) / 1e7, 0);
    const total = Math.round(ledgerNanos / 1e7);
    expect(nanos(statement.total.exact_usd)).toBe(ledgerNanos);
    expect(
      ['lines', 'departments', 'cost_centres', 'upstreams'].map((name) => [
        statement[name].length,
        centsOf(statement[name]),
      ]),
    ).toEqual([7, 3, 2, 3].map((count) => [count, total]));
    const unconfirmed = (nanos(lost.cost_usd) / 1e9).toFixed(2);
    expect([Number(unconfirmed) > 0, statement.upstreams.map((row) => [row.upstream, row.unconfirmed_usd])]).toEqual([
      true,
      [
        ['east', unconfirmed],
        ['openrouter', '0.00'],
        ['west', '0.00'],
      ],
    ]);
    expect(statement.bill).toMatchObject({
      billed_usd: (stack.simulator.bill.totalNanos / 1e9).toFixed(2),
      difference_usd: '0.00',
    });

    const rows = parse((await finance.run('statement', month, '--csv')).stdout, { columns: true, bom: true }) as Record<
      string,
      string
    >[];
    expect(
      ['line', 'department', 'cost_centre', 'upstream', 'total'].map((kind) =>
        centsOf(rows.filter(({ row }) => row === kind)),
      ),
    ).toEqual(Array(5).fill(total));
    expect(rows[0].cost_centre).toBe("'=1+1");
    expect((await finance.run('statement', month, '--out', 'closed.xlsx')).stdout).toContain(
      `so far, in UTC: $${statement.total.cost_usd}`,
    );
    const sheet = await sheetIn(readFileSync(join(stack.folder, 'closed.xlsx')), 'Departments');
    expect(sheet.getRow(3).values).toEqual(
      expect.arrayContaining(['b', '=1+1', '007', Number(statement.departments[1].cost_usd)]),
    );
    expect([
      (await finance.get('/statements/2020-01')).total.cost_usd,
      await finance.status('GET', '/statements/2026-13'),
    ]).toEqual(['0.00', 400]);
  });
});
