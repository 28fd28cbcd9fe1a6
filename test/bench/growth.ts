import assert from 'node:assert/strict';
import ExcelJS from 'exceljs';
import { MODEL } from '../support/client.js';
import { times } from '../support/eventually.js';
import { formWith } from '../support/people.js';
import { PROMPTS } from './support/load.js';
import { interleaved, peakMegabytes, report, secondsFor } from './support/measure.js';
import { Rig, withStarted } from './support/rig.js';
import { fanOut } from './workflows.js';

const LIMITS = { times: 12, megabytes: 500 };
const [ROWS, ITEMS] = [10_000, 10_000];

/** Each row has a text of its own, of 300 characters, and seven short cells. */
function tableOf(rows: number) {
  const textOf = (at: number) => `${at}: ${PROMPTS[at % PROMPTS.length].messages[0].content.slice(0, 300)}`;
  const cells = (at: number) => [textOf(at), `customer ${at}`, ...times(6, (column) => at * column)];
  return [['text', 'name', ...times(6, (column) => `number ${column}`)], ...times(rows, cells)];
}

const FORMATS = {
  CSV: async (rows: number) =>
    tableOf(rows)
      .map((cells) => cells.map((cell) => JSON.stringify(cell)).join())
      .join('\n'),
  XLSX: async (rows: number) => {
    const workbook = new ExcelJS.Workbook();
    workbook.addWorksheet('Rows').addRows(tableOf(rows));
    return Buffer.from(await workbook.xlsx.writeBuffer());
  },
};

/** Helpers come and go, so their memory is sampled. Stopping it reports the peaks. */
function watchMemory({ stack }: Rig) {
  const servers = { gateway: stack.gateways[0], worker: stack.workers[0] };
  let helperMb = 0;
  const sampling = setInterval(() => {
    for (const { childIds } of Object.values(servers))
      for (const pid of childIds)
        try {
          helperMb = Math.max(helperMb, peakMegabytes({ child: { pid } } as never));
        } catch {
          // It has just ended.
        }
  }, 100).unref();
  return () => {
    clearInterval(sampling);
    assert.ok(helperMb > 0, 'No helper was seen.');
    const peaks = { gateway: peakMegabytes(servers.gateway), worker: peakMegabytes(servers.worker), helper: helperMb };
    for (const [name, megabytes] of Object.entries(peaks))
      report(`  peak memory of a ${name}`, megabytes, 'MB', { atMost: LIMITS.megabytes });
  };
}

/** What an analyst does with a sheet. Gives the seconds before its batch, in it, and after it. */
async function stagesOf({ stack: { admin }, caller }: Rig, content: string | Buffer, rows: number) {
  const sheets = `/keys/${caller.keyId}/sheets`;
  let fileId: string, batchId: string;
  const reading = await secondsFor(async () => {
    const { id } = await admin.post(sheets, formWith(content, 'sheet'));
    assert.equal((await admin.post(`${sheets}/${id}/preview`, {})).row_count, rows);
    fileId = (await admin.post(`${sheets}/${id}/requests`, { model: MODEL, prompt: '{{text}}', max_tokens: 20 })).id;
  });
  const running = await secondsFor(async () => {
    const input = { input_file_id: fileId, endpoint: '/v1/chat/completions', completion_window: '24h' };
    batchId = (await caller.post('/batches', input)).id;
    assert.equal((await caller.batchEnded(batchId, 600_000)).request_counts.completed, rows);
  });
  const writing = await secondsFor(async () => {
    const answer = await admin.fetch('GET', `/batches/${batchId}/sheet`);
    assert.equal(answer.status, 200);
    assert.ok((await answer.arrayBuffer()).byteLength > content.length);
  });
  return { 'upload, preview and requests': reading, batch: running, 'download with answers': writing };
}

function sheetGrowth(format: string) {
  return withStarted(async (keep) => {
    const [short, long] = [await FORMATS[format](ROWS), await FORMATS[format](10 * ROWS)];
    const rig = await keep(new Rig()).start();
    const reportMemory = watchMemory(rig);
    // The first turn compiles code and starts helpers, which would flatter the ratio.
    await stagesOf(rig, short, ROWS);
    const before = await stagesOf(rig, short, ROWS);
    const tenfold = await stagesOf(rig, long, 10 * ROWS);
    const after = await stagesOf(rig, short, ROWS);
    console.log(`  ${format}, ${10 * ROWS} rows (${Math.round(long.length / 2 ** 20)} MB) against ${ROWS}`);
    for (const [stage, seconds] of Object.entries(tenfold))
      report(`  ${stage}, ${seconds.toFixed(1)} s`, (2 * seconds) / (before[stage] + after[stage]), 'times as long', {
        atMost: LIMITS.times,
      });
    reportMemory();
  });
}

function runGrowth() {
  return withStarted(async (keep) => {
    const rig = await keep(new Rig()).start();
    const reportMemory = watchMemory(rig);
    await fanOut(rig, ITEMS / 2);
    const { few, many } = await interleaved({ few: () => fanOut(rig, ITEMS), many: () => fanOut(rig, 10 * ITEMS) }, 3);
    report(`A run of ${10 * ITEMS} items against ${ITEMS}, ${many.toFixed(0)} s`, many / few, 'times as long', {
      atMost: LIMITS.times,
    });
    reportMemory();
  });
}

export async function growth() {
  for (const format of Object.keys(FORMATS)) await sheetGrowth(format);
  await runGrowth();
}
