import { expect, test } from '@jest/globals';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pdfOf } from '../../support/inputs/documents.js';
import { ROOT } from '../../support/processes.js';
import type { Stack } from '../../support/stack.js';
import { entriesOf } from './support.js';

export function testCommand(stack: Stack) {
  async function startWith(folder: string) {
    const caller = await stack.caller();
    cpSync(join(ROOT, 'examples/handbook'), join(stack.folder, folder), { recursive: true });
    const env = { SLUICE_URL: stack.url, SLUICE_API_KEY: caller.key };
    return {
      caller,
      run: (...words: string[]) => stack.command(['collections', ...words], env),
      path: (name: string) => join(stack.folder, folder, name),
    };
  }

  test('the command adds a folder, and then embeds only what has changed and removes what has gone', async () => {
    const { caller, run, path } = await startWith('handbook');
    expect((await run('add', 'handbook/', '--shared')).stdout).toContain('Files: 3. Parts: 9. Embedded now: 9.');
    expect((await run('search', 'handbook', 'My', 'parcel', 'is', 'lost')).stdout).toMatch(
      /^delivery\.md#2 \(0\.\d+\)\n/,
    );
    await caller.post('/collections/handbook/entries', entriesOf({ 'by hand#1': 'Stays' }));

    const edit = (name, change) => writeFileSync(path(name), change(readFileSync(path(name), 'utf8')));
    edit('refunds.md', (text) => Buffer.from(`\ufeffNew start.\n${text}`.replaceAll('\n', '\r\n'), 'utf16le'));
    edit('delivery.md', (text) => text.split('## A late')[0]);
    rmSync(path('warranty.md'));
    expect(await run('add', 'handbook')).toMatchObject({
      stdout: expect.stringContaining('Files: 2. Parts: 5. Embedded now: 1. Removed: 2.'),
      stderr: expect.stringContaining('such as "warranty.md". --prune'),
    });
    writeFileSync(path('delivery.md'), Buffer.from('Café', 'latin1'));
    expect((await run('add', 'handbook', '--prune')).stdout).toContain('Embedded now: 0. Removed: 3.');
    expect((await caller.get('/collections/handbook/entries')).data.map(({ id }) => id)).toEqual([
      ...['by hand#1', 'delivery.md#1'],
      ...['refunds.md#1', 'refunds.md#2', 'refunds.md#3', 'refunds.md#4'],
    ]);
    expect((await run('list')).stdout).toMatch(/^handbook +6 .* yes$/m);
    await run('remove', 'handbook');
    expect((await caller.get('/collections')).data).toEqual([]);
  });

  test('the command reads PDFs and long files, names what it skips, and stops at a call that has failed', async () => {
    const { caller, run, path } = await startWith('My papers');
    mkdirSync(path('old ones'));
    const files = {
      'old ones/Terms.PDF': pdfOf(2, { lines: ['Gift cards never expire'] }),
      'long.md': Array.from({ length: 250 }, (_, at) => `# Rule ${at}\nObey.\n`).join(''),
      'locked.pdf': pdfOf(1, { isLocked: true }),
      'scan.pdf': pdfOf(1, { lines: [] }),
      'legacy.txt': Buffer.from('Café', 'latin1'),
      'logo.png': 'x',
      'blank.md': ' \n',
    };
    for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
    expect(await run('add', 'My papers')).toMatchObject({ status: 1, stderr: expect.stringContaining('Give --name') });
    stack.simulator.faults.add({ kind: 'status', status: 500, message: 'Out of order', times: 100 });
    expect((await run('add', 'My papers', '--name', 'papers')).stderr).toMatch(/Sluice answered 5.*Out of order/);
    stack.simulator.faults.clear();

    const { stdout, stderr } = await run('add', 'My papers', '--name', 'papers');
    expect(stdout).toContain('Files: 6. Parts: 261. Embedded now: 260.');
    for (const reason of [
      /logo.png.*not read/,
      /are read: .md .*.pdf/,
      /blank.md is empty/,
      /Adding 9\/9\n$/,
      /locked.pdf.*password/,
      /scan.pdf.*OCR/,
      /legacy.txt.*UTF-8/,
    ])
      expect(stderr).toMatch(reason);
    const { data } = await caller.post('/collections/papers/search', { query: 'gift', filter: { page: 2 } });
    expect(data).toMatchObject([{ id: 'old ones/Terms.PDF#2', text: 'Gift cards never expire' }]);
  });
}
