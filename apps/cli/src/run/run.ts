import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Environment } from '@sluice/config';
import { type BatchView, FINAL_BATCH_STATUSES, UsageError } from '@sluice/contracts';
import { Api } from './api.js';
import { Bookmark, type Terms } from './bookmark.js';
import { dryRun } from './estimate.js';
import { openInput } from './input/inputs.js';
import { faultsIn, prepare, type Prepared } from './prepared.js';
import { dollars, ProgressDisplay } from './progress.js';
import { outPathOf, writeResults } from './results-file.js';
import type { InputFlags } from './input/source.js';
import { startOrResume } from './start.js';

const POLL_MS = 300;
const POLL_WHILE_AWAY_MS = 2000;

export interface RunFlags extends InputFlags {
  maxCost?: string;
  economy?: boolean;
  /** In Unix seconds. */
  by?: number;
  validate?: boolean;
  restart?: boolean;
  dryRun?: boolean;
  sample?: number;
  workflow?: string;
}

export async function run(path: string, flags: RunFlags): Promise<number> {
  if (flags.sample !== undefined && !flags.dryRun) throw new UsageError('--sample goes with --dry-run.');
  const api = new Api(new Environment(process.env));
  const input = await openInput(path, flags, api);
  const outPath = outPathOf(path, input.extension, flags.out);
  process.on('SIGINT', () => {
    console.error('\nStopped. A batch that has started runs on. Repeat the command to go on where it was.');
    process.exit(130);
  });
  const prepared = await prepare(api, input, path);
  const bookmark = new Bookmark(outPath);
  if (prepared.isEmpty && input.keptRows) {
    if (!flags.dryRun) await writeResults(input.render(Readable.from([])), outPath, bookmark, prepared.fingerprint);
    console.log(`Every row has an answer, so nothing was run.${flags.dryRun ? '' : ` The results are in ${outPath}`}`);
    return 0;
  }
  const terms = termsOf(flags, prepared);
  if (flags.dryRun) {
    await dryRun(api, prepared, terms, flags.sample);
    return 0;
  }
  const batch = await follow(api, await startOrResume(api, prepared, bookmark, terms, flags.restart ?? false));
  if (batch.errors && batch.status === 'failed') {
    bookmark.remove();
    throw faultsIn(prepared, batch.errors.data);
  }
  await writeResults(input.render(api.results(batch.id)), outPath, bookmark, prepared.fingerprint);
  if (batch.status !== 'in_progress') bookmark.remove();
  return report(batch, prepared, outPath);
}

function termsOf({ maxCost, economy, by, validate, reuse }: RunFlags, prepared: Prepared): Terms {
  return {
    maxCostUsd: maxCost,
    lane: economy ? 'economy' : undefined,
    isChecked: validate ?? prepared.input.isChecked,
    reuses: reuse,
    finishBySeconds: by,
  };
}

/** Until the batch ends, or stands still at its own cap, which nobody else will raise. */
async function follow(api: Api, first: BatchView): Promise<BatchView> {
  const display = new ProgressDisplay(process.stderr);
  let batch = first;
  while (!(FINAL_BATCH_STATUSES as readonly string[]).includes(batch.status)) {
    display.showBatch(batch);
    if (batch.waiting_for_budget?.budget.startsWith('batch/')) break;
    await sleep(batch.waiting?.reason === 'economy' ? POLL_WHILE_AWAY_MS : POLL_MS);
    batch = await api.batch(batch.id);
  }
  display.clear();
  return batch;
}

/** Gives the exit status. */
function report(batch: BatchView, { input: { keptRows = 0 } }: Prepared, outPath: string): number {
  const { total, completed, failed } = batch.request_counts;
  console.log(
    `${completed} of ${total} succeeded${failed > 0 ? `, ${failed} failed` : ''}, for ${dollars(batch.cost_usd)}. The results are in ${outPath}`,
  );
  if (batch.reused > 0) console.log(`Earlier answers were reused for ${batch.reused} of them, at no cost.`);
  if (keptRows > 0) console.log(`Further rows that kept their answers: ${keptRows}.`);
  if (batch.lane === 'economy')
    console.log(
      `The economy lane answered ${batch.lane_counts.economy} of them, and saved ${dollars(batch.saved_usd)}.`,
    );
  if (batch.status === 'in_progress')
    console.error('The batch has reached its cap. To go on, repeat the command with a higher --max-cost.');
  else if (batch.status !== 'completed')
    console.error(`The batch ended as ${batch.status}. ${batch.errors?.data[0]?.message ?? ''}`.trim());
  else if (failed > 0) console.error('To run only the failed ones again, repeat the command with --reuse.');
  return batch.status === 'completed' && failed === 0 ? 0 : 1;
}
