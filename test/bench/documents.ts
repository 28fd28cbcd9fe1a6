import { parse } from 'csv-parse/sync';
import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MODEL } from '../support/client.js';
import { pdfOf } from '../support/inputs/documents.js';
import { eventually } from '../support/eventually.js';
import { peakMegabytes, report, untilExit, withStack } from './support/measure.js';

const PDF_COUNT = Number(process.env.SLUICE_BENCH_DOCUMENTS ?? 5000);
const PDF_BYTES = 200_000;
const PATIENCE_MS = 30 * 60_000;
const COMMAND = ['run', 'scans', '--model', MODEL, '--prompt', 'Summarise this.', '--max-tokens', '100'];

/** The helpers that a process has now. One that has been replaced is not seen. */
function helpersOf({ child: { pid } }) {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
  return children.map((id) => ({ child: { pid: Number(id) } }));
}

/** `sluice run` on a folder of PDFs. It is killed halfway through the upload, and repeated. */
export function documents() {
  return withStack({}, async (stack) => {
    const caller = await stack.caller({ limitUsd: '10000' });
    mkdirSync(join(stack.folder, 'scans'));
    for (let index = 0; index < PDF_COUNT; index++) {
      const pdf = pdfOf(2, { lines: [`Invoice ${index}`], padding: randomBytes(PDF_BYTES) });
      writeFileSync(join(stack.folder, 'scans', `${index}.pdf`), pdf);
    }
    const start = () => stack.spawn(COMMAND, { SLUICE_URL: stack.url, SLUICE_API_KEY: caller.key });
    const stored = async () => (await stack.sql(`SELECT FROM files WHERE purpose = 'user_data'`)).length;
    let helperMegabytes = 0;
    const noteHelpers = () => {
      for (const helper of [...stack.gateways, ...stack.workers].flatMap(helpersOf))
        helperMegabytes = Math.max(helperMegabytes, peakMegabytes(helper));
    };
    const sampling = setInterval(() => eventually(noteHelpers, 0).catch(() => undefined), 200).unref();

    const first = start();
    const firstEnd = untilExit(first);
    await eventually(async () => {
      if ((await stored()) < PDF_COUNT / 2) throw new Error(`The upload is not halfway: ${first.stderr}`);
    }, PATIENCE_MS);
    await first.stop('SIGKILL');
    const [interrupted, storedBefore] = [await firstEnd, await stored()];

    const second = start();
    const resumed = await untilExit(second);
    clearInterval(sampling);
    if ((await second.exited) !== 0) throw new Error(second.stderr);
    const rows = parse(readFileSync(join(stack.folder, 'scans.results.csv')), { bom: true, columns: true });
    await stack.ledgerMatchesBill();

    const sentAgain = Number(/Uploaded now: (\d+)/.exec(second.stderr)[1]) - (PDF_COUNT - storedBefore);
    report('Until it was interrupted', interrupted.seconds, 's');
    report('From there to the results', resumed.seconds, 's');
    report('Rows with an answer', rows.filter(({ answer }) => answer).length, 'rows', { atLeast: PDF_COUNT });
    report('Stored before, and sent again', Math.max(sentAgain, 0), 'files', { atMost: 0 });
    const megabytes = {
      gateway: peakMegabytes(stack.gateways[0]),
      worker: peakMegabytes(stack.workers[0]),
      'largest helper': helperMegabytes,
      client: Math.max(interrupted.megabytes, resumed.megabytes),
    };
    for (const [name, value] of Object.entries(megabytes))
      report(`Peak memory of the ${name}`, value, 'MB', { atMost: 500 });
    report('Peak memory of Redis', peakMegabytes(stack.redis.program), 'MB', { atMost: 50 });
  });
}
