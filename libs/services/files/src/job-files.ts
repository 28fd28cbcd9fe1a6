import { statement, Transaction } from '@sluice/database';

/** From then on, only its job's erasure removes it. */
const KEEP = statement(
  'keep_job_files',
  `UPDATE files SET purpose = 'media', expires_at = now() + interval '100 years'
   WHERE id = ANY($fileIds::text[]) AND expires_at > now() AND EXISTS (SELECT FROM jobs WHERE id = files.job_id)`,
);

const DROP_DRAFTS = statement(
  'drop_job_drafts',
  `UPDATE files SET expires_at = 'epoch' WHERE id = ANY($fileIds::text[]) AND purpose IS NULL`,
);

const DISCARD = statement(
  'discard_job_files',
  `UPDATE files SET expires_at = 'epoch' WHERE job_id = ANY($jobIds::text[]) AND job_part & $parts <> 0`,
);

// A job's media begin as drafts. They are kept by the transaction that stores the request or the result that names them.

export function keepMedia(transaction: Transaction, fileIds: string[]): void {
  if (fileIds.length > 0) transaction.send(KEEP, { fileIds });
}

/** Those that have been kept stay, so it is safe in a transaction that is repeated. */
export function dropMedia(transaction: Transaction, fileIds: string[]): void {
  if (fileIds.length > 0) transaction.send(DROP_DRAFTS, { fileIds });
}

export function eraseMedia(transaction: Transaction, jobIds: string[], parts: number): void {
  transaction.send(DISCARD, { jobIds, parts });
}
