import { setTimeout as sleep } from 'node:timers/promises';
import { type BatchView, messageOf, parseUsd, UsageError } from '@sluice/contracts';
import { DateTime } from 'luxon';
import type { Api } from './api.js';
import type { Bookmark, Mark, Terms } from './bookmark.js';
import { check } from './estimate.js';
import type { Prepared } from './prepared.js';

const POLL_MS = 300;

function isOpen({ status }: BatchView): boolean {
  return status === 'validating' || status === 'in_progress';
}

/** Finds the batch that an earlier command has started, or else starts one. */
export async function startOrResume(
  api: Api,
  prepared: Prepared,
  bookmark: Bookmark,
  terms: Terms,
  restarts: boolean,
): Promise<BatchView> {
  const earlier = restarts ? undefined : bookmark.read(prepared.fingerprint);
  const mark = earlier ?? (await newMark(api, prepared, bookmark, terms, restarts));
  const batch =
    mark.batchId === undefined
      ? await api.create(mark.fileId, prepared.input.endpoint, mark)
      : await api.batch(mark.batchId);
  bookmark.write({ ...mark, batchId: batch.id });
  console.error(earlier ? `Following ${batch.id} again.` : `Started ${batch.id}.`);
  if (mark.lane !== terms.lane) console.error('It stays in the lane in which it began.');
  if (batch.finish_by !== null)
    console.error(`It is to finish by ${DateTime.fromSeconds(batch.finish_by).toFormat('yyyy-MM-dd HH:mm ZZZZ')}.`);
  if (isOpen(batch) && (mark.finishBySeconds !== terms.finishBySeconds || (terms.reuses && !mark.reuses)))
    console.error('It keeps the --by and --reuse with which it began. --restart replaces it.');
  const { maxCostUsd } = terms;
  return isOpen(batch) && maxCostUsd !== undefined && parseUsd(maxCostUsd) !== parseUsd(batch.max_cost_usd)
    ? api.setCap(batch.id, maxCostUsd)
    : batch;
}

async function newMark(
  api: Api,
  prepared: Prepared,
  bookmark: Bookmark,
  terms: Terms,
  restarts: boolean,
): Promise<Mark> {
  const fileId = await prepared.upload();
  const replaced = restarts ? bookmark.readAny() : undefined;
  // A batch is not given up for one that cannot run.
  if ((terms.maxCostUsd ?? terms.finishBySeconds ?? replaced) !== undefined) await check(api, prepared, fileId, terms);
  if (replaced)
    await cancel(api, replaced, terms).catch((error: unknown) => {
      throw new UsageError(
        `The earlier batch cannot be cancelled. ${messageOf(error)} To start without that, delete ${bookmark.path}.`,
      );
    });
  const mark = bookmark[restarts ? 'write' : 'writeFirst']({ ...terms, fingerprint: prepared.fingerprint, fileId });
  // A file's id makes only one batch.
  prepared.sampleNote.remove();
  return mark;
}

async function cancel(api: Api, { batchId, fileId }: Mark, { reuses }: Terms): Promise<void> {
  const first = batchId === undefined ? await api.batchOfFile(fileId) : await api.batch(batchId);
  if (!first) return;
  const { latest_id: id } = first.overall;
  let batch = await api.batch(id);
  if (!isOpen(batch)) return;
  batch = await api.cancel(id).catch(async (error: unknown) => {
    const now = await api.batch(id);
    if (isOpen(now)) throw error;
    return now;
  });
  console.error(`Cancelled ${id}. Its lines that have run, or are running, are charged.`);
  // Their answers can be reused once they are in. Lines in the economy lane could take a day.
  while (reuses && batch.status === 'cancelling' && batch.lane_counts.away === 0) {
    await sleep(POLL_MS);
    batch = await api.batch(id);
  }
}
