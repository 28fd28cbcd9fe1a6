import { beforeAll, describe, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { formWith } from '../../support/people.js';
import { rawWorkbook, row, sharedCell, textCell } from '../../support/inputs/raw-workbooks.js';
import { stalledGet } from '../../support/slow-clients.js';
import { useStack } from '../../support/use-stack.js';

describe('What a spreadsheet can multiply', () => {
  // With two helpers, one spreadsheet is read at a time.
  const stack = useStack('embedded', { env: { SLUICE_HELPERS: '2' } });
  let caller, sheets;
  beforeAll(async () => {
    caller = await stack.caller();
    sheets = `/keys/${caller.keyId}/sheets`;
  });

  async function ask(action: string, content: Buffer | string, body = {}) {
    const { id } = await stack.admin.post(sheets, formWith(content, 'sheet'));
    return stack.admin.send('POST', `${sheets}/${id}/${action}`, body);
  }
  const refusal = (words: string) => ({
    status: 400,
    body: { error: { code: 'invalid_sheet', message: expect.stringContaining(words) } },
  });

  test.each([
    ['a workbook', () => rawWorkbook(row(textCell('a') + textCell('z', 'WQJ1')) + row(textCell('x')).repeat(6000))],
    ['a CSV file', async () => `${'a,'.repeat(15_999)}z\n${'x\n'.repeat(6000)}`],
  ])('%s of 16,000 columns over 6,000 short rows is refused', async (_kind, make) => {
    expect(await ask('preview', await make(), { header_line: 1 })).toMatchObject(refusal('50 million'));
  });

  test('16,000 titles that share one long text are refused, by every reader', async () => {
    const workbook = await rawWorkbook(row(sharedCell().repeat(16_000)), { texts: ['t'.repeat(10_000)] });
    const recipe = { model: MODEL, prompt: '{{a}}' };
    const answers = [
      await ask('preview', workbook),
      await ask('trial', workbook, recipe),
      await ask('requests', workbook, recipe),
      await stack.admin.send('POST', '/invitations/sheet', formWith(workbook, 'people.xlsx')),
    ];
    expect(answers).toMatchObject(times(4, () => refusal('1000000 characters')));
  });

  test('a preview of cells that share one long text stays small', async () => {
    const titles = row(times(5000, (at) => textCell(`c${at}`)).join(''));
    const workbook = await rawWorkbook(titles + row(sharedCell().repeat(5000)).repeat(5), {
      texts: ['t'.repeat(30_000)],
    });
    const { body, text } = await ask('preview', workbook);
    expect([body.row_count, body.rows[4].cells.length, text.length < 2e6]).toEqual([5, 5000, true]);
  });

  test.each(['trial', 'requests'])(
    'a prompt that names one long cell over and over is refused for the %s',
    async (action) => {
      const recipe = { model: MODEL, prompt: '{{a}}'.repeat(5000) };
      expect(await ask(action, `a\n${'x'.repeat(30_000)}\n`, recipe)).toMatchObject(refusal('larger than 4 MB'));
    },
  );

  test('a file that takes too much memory ends its helper, and nothing else', async () => {
    expect(await ask('preview', `${','.repeat(30e6)}\n`)).toMatchObject(refusal('384 MB'));
    expect((await ask('preview', 'a,b\n1,2\n')).body.row_count).toBe(1);
  });

  (process.platform === 'linux' ? test : test.skip)(
    'a small sheet does not wait behind a large one, whose work ends when its caller hangs up',
    async () => {
      const large = `a\n${'x'.repeat(2 ** 21)}\n`;
      const { id } = await stack.admin.post(sheets, formWith(large, 'sheet'));
      // A stopped helper stands for one with minutes of work.
      const [server, leaving] = [stack.gateways[0], new AbortController()];
      await stack.admin.post(`${sheets}/${id}/preview`, {});
      const helpers = server.childIds.filter((pid) =>
        readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('helper.js'),
      );
      expect(helpers).toHaveLength(1);
      process.kill(Number(helpers[0]), 'SIGSTOP');
      const recipe = { model: MODEL, prompt: '{{a}}' };
      const stuck = stack.admin.send('POST', `${sheets}/${id}/requests`, recipe, { signal: leaving.signal });
      const drafts = () => stack.sql('SELECT FROM files WHERE purpose IS NULL AND expires_at > now()');
      await eventually(async () => expect(await drafts()).toHaveLength(1));
      expect((await ask('preview', 'a,b\n1,2\n')).status).toBe(200);
      leaving.abort();
      await expect(stuck).rejects.toThrow('abort');
      expect((await ask('preview', large)).status).toBe(200);
      expect(server.childIds).not.toContain(helpers[0]);
      await eventually(async () => expect(await drafts()).toEqual([]));
    },
  );

  test('a download that is not being read keeps no helper, and leaves no file', async () => {
    const csv = `text,padding\n${`Hello,${'p'.repeat(2 ** 20)}\n`.repeat(12)}`;
    const { body: file } = await ask('requests', csv, { model: MODEL, prompt: '{{text}}', max_tokens: 20 });
    const input = { input_file_id: file.id, endpoint: '/v1/chat/completions', completion_window: '24h' };
    const { id } = await caller.batchEnded((await caller.post('/batches', input)).id);
    const reader = await stalledGet(stack.url, `/admin/v1/batches/${id}/sheet`, stack.admin.key);
    expect([reader.status, (await ask('preview', 'a,b\n1,2\n')).status]).toEqual([200, 200]);
    reader.close();
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM files WHERE purpose IS NULL AND expires_at > now()')).toEqual([]),
    );
  });
});
