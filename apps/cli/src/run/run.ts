import { createHash } from 'node:crypto';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Environment } from '@sluice/config';
import {
  type BatchView,
  FINAL_BATCH_STATUSES,
  type Lane,
  type LineFault,
  MAX_FILE_BYTES,
  MAX_LISTED_FAULTS,
  parseUsd,
  UsageError,
} from '@sluice/contracts';
import { Api } from './api.js';
import { Bookmark } from './bookmark.js';
import { openInput } from './inputs.js';
import { compareLanes } from './lanes.js';
import { dollars, ProgressDisplay } from './progress.js';
import { outPathOf, writeResults } from './results-file.js';
import type { Input, InputFlags } from './source.js';

const POLL_MS = 300;
const POLL_WHILE_AWAY_MS = 2000;

export interface RunFlags extends InputFlags {
  maxCost?: string;
  economy?: boolean;
  dryRun?: boolean;
  workflow?: string;
}

/** The requests, written out as a batch file. */
interface Prepared {
  input: Input;
  sourcePath: string;
  path: string;
  fingerprint: string;
  lane: Lane | undefined;
}

export async function run(path: string, values: RunFlags): Promise<number> {
  const maxCostUsd = values.maxCost;
  const api = new Api(new Environment(process.env));
  const input = await openInput(path, values, api);
  const outPath = outPathOf(path, input.extension, values.out);

  const scratch = mkdtempSync(join(tmpdir(), 'sluice-run-'));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  process.on('SIGINT', () => {
    console.error('\nStopped. A batch that has started runs on: repeat the command to follow it again.');
    process.exit(130);
  });
  const lane = values.economy ? 'economy' : undefined;
  const prepared = { ...(await prepare(input, path, join(scratch, 'requests.jsonl'), api.url)), lane } as const;
  return values.dryRun ? estimate(api, prepared) : runBatch(api, prepared, outPath, maxCostUsd);
}

async function prepare(input: Input, sourcePath: string, path: string, url: string): Promise<Omit<Prepared, 'lane'>> {
  const hash = createHash('sha256').update(url);
  let bytes = 0;
  async function* hashed(): AsyncGenerator<string> {
    for await (const text of input.requests()) {
      bytes += Buffer.byteLength(text);
      if (bytes > MAX_FILE_BYTES)
        throw new UsageError(`${sourcePath} makes a batch of more than ${MAX_FILE_BYTES / 2 ** 30} GB: split it.`);
      hash.update(text);
      yield text;
    }
  }
  await pipeline(hashed(), createWriteStream(path));
  return { input, sourcePath, path, fingerprint: hash.digest('hex') };
}

async function estimate(api: Api, { input, path, sourcePath, lane }: Prepared): Promise<number> {
  const fileId = await api.upload(path, basename(sourcePath));
  const {
    requests,
    likely_usd: likely,
    worst_case_usd: worst,
    lanes,
    errors,
  } = await api.estimate(fileId, input.endpoint, lane);
  await api.removeFile(fileId);
  if (errors) return reportFaults(sourcePath, errors.data);
  console.log(
    `Requests: ${requests}. Likely cost: ${dollars(likely)}. Worst case: ${dollars(worst)}. Nothing was run.`,
  );
  console.log(compareLanes(lanes, requests));
  return 0;
}

async function runBatch(
  api: Api,
  prepared: Prepared,
  outPath: string,
  maxCostUsd: string | undefined,
): Promise<number> {
  const bookmark = new Bookmark(outPath);
  const batch = await follow(api, await attach(api, prepared, bookmark, maxCostUsd));
  if (batch.errors && batch.status === 'failed') {
    bookmark.remove();
    return reportFaults(prepared.sourcePath, batch.errors.data);
  }
  await writeResults(prepared.input.render(api.results(batch.id)), outPath, bookmark, prepared.fingerprint);

  const { total, completed, failed } = batch.request_counts;
  console.log(
    `${completed} of ${total} succeeded${failed > 0 ? `, ${failed} failed` : ''}, for ${dollars(batch.cost_usd)}. The results are in ${outPath}`,
  );
  if (batch.lane === 'economy')
    console.log(
      `The economy lane answered ${batch.lane_counts.economy} of them, and saved ${dollars(batch.saved_usd)}.`,
    );
  if (batch.status === 'in_progress') {
    console.error('The batch has reached its cap. To go on, repeat the command with a higher --max-cost.');
    return 1;
  }
  bookmark.remove();
  if (batch.status !== 'completed')
    console.error(`The batch ended as ${batch.status}. ${batch.errors?.data[0]?.message ?? ''}`.trim());
  return batch.status === 'completed' && failed === 0 ? 0 : 1;
}

async function attach(
  api: Api,
  { input, path, sourcePath, fingerprint, lane }: Prepared,
  bookmark: Bookmark,
  maxCostUsd: string | undefined,
): Promise<BatchView> {
  const earlier = bookmark.read(fingerprint);
  const mark =
    earlier ?? bookmark.write({ fingerprint, maxCostUsd, lane, fileId: await api.upload(path, basename(sourcePath)) });
  // The file's id as the key makes this safe to repeat, if the last run was ended before it could note the batch.
  const body = {
    input_file_id: mark.fileId,
    endpoint: input.endpoint,
    completion_window: '7d',
    max_cost_usd: mark.maxCostUsd,
    lane: mark.lane,
  };
  const batch = mark.batchId === undefined ? await api.create(body, mark.fileId) : await api.batch(mark.batchId);
  bookmark.write({ ...mark, batchId: batch.id });
  console.error(earlier ? `Following ${batch.id} again.` : `Started ${batch.id}.`);
  if (earlier && earlier.lane !== lane) console.error('It stays in the lane in which it began.');
  const isOpen = batch.status === 'validating' || batch.status === 'in_progress';
  return isOpen && maxCostUsd !== undefined && parseUsd(maxCostUsd) !== parseUsd(batch.max_cost_usd)
    ? api.setCap(batch.id, maxCostUsd)
    : batch;
}

/** Until the batch ends, or stands still at its own cap, which nobody else will raise. */
async function follow(api: Api, first: BatchView): Promise<BatchView> {
  const display = new ProgressDisplay(process.stderr);
  let batch = first;
  while (!(FINAL_BATCH_STATUSES as readonly string[]).includes(batch.status)) {
    display.show(batch);
    if (batch.waiting_for_budget?.budget.startsWith('batch/')) break;
    await sleep(batch.waiting?.reason === 'economy' ? POLL_WHILE_AWAY_MS : POLL_MS);
    batch = await api.batch(batch.id);
  }
  display.clear();
  return batch;
}

function reportFaults(path: string, faults: LineFault[]): number {
  for (const { line, message } of faults) console.error(`${path}${line === null ? '' : `, line ${line}`}: ${message}`);
  console.error(
    faults.length < MAX_LISTED_FAULTS
      ? 'Nothing was run.'
      : `These are the first ${MAX_LISTED_FAULTS} faults. Nothing was run.`,
  );
  return 1;
}
