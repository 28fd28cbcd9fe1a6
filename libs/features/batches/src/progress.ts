import { sum, type Usage } from '@sluice/contracts';
import { statement, type Transaction } from '@sluice/database';
import type { EndedJob } from '@sluice/jobs';

const ADD_PROGRESS = statement(
  'add_batch_progress',
  `UPDATE batches SET completed_lines = completed_lines + $completed, failed_lines = failed_lines + $failed, error_lines = error_lines + $errors,
     input_tokens = input_tokens + $inputTokens, output_tokens = output_tokens + $outputTokens,
     cached_tokens = cached_tokens + $cachedTokens, reasoning_tokens = reasoning_tokens + $reasoningTokens,
     discounted_lines = discounted_lines + $discounted, saved_nanos = saved_nanos + $savedNanos, reused_lines = reused_lines + $reused
   WHERE id = $groupId`,
);

/** Counts a line in the transaction that ends it, so the counts are exact after any crash. */
export function addProgress(transaction: Transaction, ended: EndedJob[]): void {
  const byBatch = Map.groupBy(ended, ({ job }) => job.groupId);
  // In one order, so that two transactions cannot deadlock.
  for (const groupId of [...byBatch.keys()].sort()) {
    const lines = byBatch.get(groupId) ?? [];
    const usages = lines.flatMap(({ move }) => (move.to === 'succeeded' ? [move.usage] : []));
    const total = (name: Exclude<keyof Usage, 'costNanos'>): number =>
      usages.reduce((sum, usage) => sum + (usage?.[name] ?? 0), 0);
    const savings = lines
      .map(({ move }) => (move.to === 'succeeded' ? move.economySavedNanos : undefined))
      .filter((nanos) => nanos !== undefined);
    transaction.send(ADD_PROGRESS, {
      groupId,
      completed: usages.length,
      failed: lines.length - usages.length,
      errors: lines.filter(({ move }) => move.to === 'failed').length,
      reused: lines.filter(({ move }) => 'isReused' in move).length,
      inputTokens: total('promptTokens'),
      outputTokens: total('completionTokens'),
      cachedTokens: total('cachedTokens'),
      reasoningTokens: total('reasoningTokens'),
      discounted: savings.length,
      savedNanos: sum(savings),
    });
  }
}
