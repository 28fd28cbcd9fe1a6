import { Injectable, type OnModuleInit } from '@nestjs/common';
import { sum, type Usage } from '@sluice/contracts';
import { statement, type Transaction } from '@sluice/database';
import { type EndedJob, Transitions } from '@sluice/jobs';

const ADD_PROGRESS = statement(
  'add_batch_progress',
  `UPDATE batches SET completed_lines = completed_lines + $2, failed_lines = failed_lines + $3,
     input_tokens = input_tokens + $4, output_tokens = output_tokens + $5,
     cached_tokens = cached_tokens + $6, reasoning_tokens = reasoning_tokens + $7,
     discounted_lines = discounted_lines + $8, saved_nanos = saved_nanos + $9
   WHERE id = $1`,
);

function addProgress(transaction: Transaction, ended: EndedJob[]): void {
  const byBatch = Map.groupBy(ended, ({ job }) => job.batchId);
  // In one order, so that two groups cannot deadlock.
  for (const batchId of [...byBatch.keys()].filter((id) => id?.startsWith('batch_')).sort()) {
    const lines = byBatch.get(batchId) ?? [];
    const usages = lines.flatMap(({ move }) => (move.to === 'succeeded' ? [move.usage] : []));
    const total = (name: Exclude<keyof Usage, 'costNanos'>): number =>
      usages.reduce((sum, usage) => sum + (usage?.[name] ?? 0), 0);
    const tokens = [total('promptTokens'), total('completionTokens'), total('cachedTokens'), total('reasoningTokens')];
    const savings = lines
      .map(({ move }) => (move.to === 'succeeded' ? move.economySavedNanos : undefined))
      .filter((nanos) => nanos !== undefined);
    const counts = [usages.length, lines.length - usages.length];
    transaction.send(ADD_PROGRESS, [batchId, ...counts, ...tokens, savings.length, sum(savings)]);
  }
}

/** Counts a line in the transaction that ends it, so the counts are exact after any crash. */
@Injectable()
export class Progress implements OnModuleInit {
  constructor(private readonly transitions: Transitions) {}

  onModuleInit(): void {
    this.transitions.onEnded(addProgress);
  }
}
