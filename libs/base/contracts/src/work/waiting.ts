import { z } from 'zod';

export const waitingSchema = z
  .object({
    reason: z.enum([
      'running',
      'turn',
      'scheduled',
      'retry',
      'no_worker',
      'pool_paused',
      'batch_paused',
      'memory',
      'budget_holds',
      'budget',
      'over_limit',
      'rate_limit',
      'outage',
      'twin',
      'secret',
      'economy',
      'validating',
      'finalizing',
      'input',
      'run_paused',
      'trial_paused',
      'no_room',
    ]),
    message: z.string().describe('The cause, and its end where that is known'),
    until: z.string().nullable().describe('When the wait ends, if that is known'),
  })
  .meta({ id: 'Waiting' });

/** What an unfinished job or batch waits for. */
export type Waiting = z.infer<typeof waitingSchema>;
