import { ApiError, fault } from '@sluice/contracts';
import type { FastifyReply } from 'fastify';

export const HUNG_UP = fault(499, 'cancelled', 'The caller hung up.');

/** Is aborted once nobody waits for the answer. */
export function hangUpOf({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new ApiError(HUNG_UP));
  if (raw.destroyed) abort();
  else raw.once('close', abort);
  return controller.signal;
}
