import type { DirectReason } from '@sluice/contracts';
import { byKeySql, RowSet, statement, type Transaction } from '@sluice/database';

export interface Diversion {
  jobId: string;
  reason: DirectReason;
}

const DIVERSIONS = new RowSet<Diversion>({ id: ['text', 'jobId'], reason: ['text', 'reason'] });

const DIVERT = statement(
  'divert_jobs',
  `UPDATE open_jobs j SET direct_reason = d.reason FROM ${DIVERSIONS.as('d')} WHERE ${byKeySql('j.id', 'd.id')}`,
);

/** From now on these locked jobs of the economy lane run directly. */
export function divert(transaction: Transaction, diversions: Diversion[]): void {
  if (diversions.length > 0) transaction.send(DIVERT, DIVERSIONS.values(diversions));
}
