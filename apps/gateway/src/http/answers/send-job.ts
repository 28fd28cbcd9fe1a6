import { stringifyWith } from '@sluice/contracts';
import type { StoredJob } from '@sluice/jobs';
import type { FastifyReply } from 'fastify';

/** The result is spliced in as the upstream's own text. */
export async function sendJob(reply: FastifyReply, { summary, result, rawOutputs }: StoredJob): Promise<void> {
  await reply
    .header('x-sluice-job-id', summary.id)
    .type('application/json')
    .send(stringifyWith({ ...summary, raw_outputs: rawOutputs }, 'result', result));
}
