import { buffer } from 'node:stream/consumers';
import { fromBuffer } from 'yauzl';
import { eventually } from '../../support/eventually.js';
import { runOf, startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const ECHO = { steps: { rows: { value: 'input' } } };

function worksheetIn(bytes: ArrayBuffer): Promise<string> {
  return new Promise((resolve, reject) =>
    fromBuffer(Buffer.from(bytes), (error, zip) => {
      if (error) return reject(error);
      zip.on('entry', (entry) => {
        if (entry.fileName.startsWith('xl/worksheets/'))
          zip.openReadStream(entry, (_error, stream) => resolve(buffer(stream).then(String)));
      });
    }),
  );
}

describe("A run's output as a sheet", () => {
  const stack = useStack('embedded');

  test("it is its owner's and an admin's, whose look is audited", async () => {
    const caller = await stack.caller();
    const input = [{ party: '=1+1', share: 0.125 }, null, { party: 'x'.repeat(40_000) }];
    const { id } = await runOf(caller, ECHO, { input });
    const xml = await worksheetIn(await (await caller.fetch('GET', `/runs/${id}/sheet`)).arrayBuffer());
    expect(xml).toMatch(
      /inlineStr"><is><t[^>]*>=1\+1<.*<c r="B2"><v>0.125<.*<row r="3"><\/row>.*The rest does not fit/,
    );

    const { text } = await stack.admin.send('GET', `/runs/${id}/sheet?format=csv`);
    expect(text).toContain(`"party","share"\r\n"'=1+1","0.125"\r\n,\r\n"${input[2].party}",\r\n`);
    expect((await stack.admin.get('/audit-log')).data[0].summary).toContain(`output of the run ${id}`);
    expect((await (await stack.caller()).send('GET', `/runs/${id}/sheet`)).status).toBe(404);
  });

  test('a run without an output, and an output that is too wide, are refused', async () => {
    const caller = await stack.caller();
    const waiting = await runOf(caller, { steps: { ask: { wait: {} } } });
    const wide = await runOf(caller, ECHO, { input: Array.from({ length: 1001 }, (_, at) => ({ [`m${at}`]: 1 })) });
    expect([
      await caller.send('GET', `/runs/${waiting.id}/sheet`),
      await caller.send('GET', `/runs/${wide.id}/sheet`),
    ]).toMatchObject([
      { status: 409, text: expect.stringContaining('waiting_for_input') },
      { status: 400, text: expect.stringContaining('1001 columns') },
    ]);
    expect((await caller.send('GET', `/runs/${wide.id}/sheet?format=jsonl`)).text.trim().split('\n')).toHaveLength(
      1001,
    );
  });

  test("the caller's download is a delivery, and an admin's is not", async () => {
    const caller = await stack.caller();
    await stack.admin.put(`/departments/${caller.department}`, { retention: { erase_on_delivery: true } });
    const id = await startRun(caller, ECHO, { input: ['secret'] });
    const path = `/runs/${id}/sheet?format=csv`;
    await eventually(async () => expect((await stack.admin.send('GET', path)).text).toContain('secret'));
    expect((await caller.send('GET', path)).text).toContain('secret');
    await eventually(async () => expect((await stack.admin.send('GET', path)).text).toContain('has been erased'));
  });
});
