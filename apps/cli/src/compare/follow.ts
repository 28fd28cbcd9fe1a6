import { setTimeout as sleep } from 'node:timers/promises';
import { parseUsd, type TrialView, UsageError } from '@sluice/contracts';
import type { Bookmark, Mark } from '../run/bookmark.js';
import { dollars, HOLD_UPS, StatusLine } from '../run/progress.js';
import type { CompareFlags } from './flags.js';
import type { Order } from './order.js';
import { likelyCostOf } from './report.js';
import type { TrialsApi } from './trials-api.js';

const POLL_MS = 300;
const POLL_WHILE_AWAY_MS = 2000;
/** Calls that are under way may still end, and a raised cap takes a moment to reach the waiting ones. */
const STANDSTILL_MS = 2500;

async function cancelEarlier(api: TrialsApi, { batchId, fileId, order }: Mark): Promise<void> {
  if (!order) return;
  const { id, finished_at: finishedAt } = await (batchId ? api.trial(batchId) : api.startTrial(fileId, order));
  if (finishedAt !== null) return;
  await api.cancelTrial(id);
  console.error(`Cancelled ${id}. Its calls that have run, or are running, are charged.`);
}

async function newMark(api: TrialsApi, order: Order, bookmark: Bookmark): Promise<Mark> {
  const { fileIds, body } = await order.upload();
  // What is refused leaves no bookmark, and replaces no trial.
  const estimate = await api.estimateTrial(body);
  const { rows, reused, least_cap_usd: leastCap } = estimate;
  if ((parseUsd(body.max_cost_usd) ?? Infinity) < (parseUsd(leastCap) ?? 0n))
    throw new UsageError(`--max-cost is too small. One call must be able to hold $${leastCap}.`);
  console.error(
    `Rows: ${rows}. ${reused > 0 ? `Answered before, and so free: ${reused}. ` : ''}${likelyCostOf(estimate)}`,
  );
  const replaced = bookmark.readAny();
  if (replaced) await cancelEarlier(api, replaced);
  return bookmark.write({ fingerprint: order.fingerprint, fileId: fileIds[0] ?? '', order: body });
}

/** Finds the trial that an earlier command has started, or else starts one. */
export async function startOrResume(
  api: TrialsApi,
  order: Order,
  bookmark: Bookmark,
  { maxCost, restart }: CompareFlags,
): Promise<TrialView> {
  const earlier = restart ? undefined : bookmark.read(order.fingerprint);
  const mark = earlier ?? (await newMark(api, order, bookmark));
  const trial = await (mark.batchId ? api.trial(mark.batchId) : api.startTrial(mark.fileId, mark.order ?? {}));
  bookmark.write({ ...mark, batchId: trial.id });
  console.error(earlier ? `Following ${trial.id} again.` : `Started ${trial.id}.`);
  const isOpen = trial.status === 'running' || trial.status === 'paused';
  return isOpen && maxCost !== undefined && parseUsd(maxCost) !== parseUsd(trial.max_cost_usd)
    ? api.capTrial(trial.id, maxCost)
    : trial;
}

/** Until the trial ends, or stands still for lack of money. */
export async function follow(api: TrialsApi, first: TrialView): Promise<TrialView> {
  const status = new StatusLine(process.stderr);
  let [trial, movedAtMs] = [first, Date.now()];
  while (trial.finished_at === null) {
    const { waiting, progress, cost_usd: cost } = trial;
    const parts = [`${Math.floor(100 * progress)}%`, dollars(cost), HOLD_UPS[waiting?.reason ?? 'running']];
    status.show(parts.filter(Boolean).join(', '), progress);
    await sleep(waiting?.reason === 'economy' ? POLL_WHILE_AWAY_MS : POLL_MS);
    trial = await api.trial(trial.id);
    const lacksMoney = trial.waiting?.reason === 'budget' || trial.waiting?.reason === 'over_limit';
    if (!lacksMoney || trial.cost_usd !== cost) movedAtMs = Date.now();
    else if (Date.now() - movedAtMs >= STANDSTILL_MS) break;
  }
  status.clear();
  return trial;
}
