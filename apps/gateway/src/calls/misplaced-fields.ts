import { asObject } from '@sluice/contracts';
import type { FastifyReply } from 'fastify';

const JOB_FIELDS = ['max_cost_usd', 'finish_by', 'run_at', 'reference', 'webhook_url', 'on_budget_exhausted', 'lane'];

/** A cap in the model's request caps nothing. It is not refused, since the upstream takes a request with unknown fields. */
export function warnOfJobFields(reply: FastifyReply, modelRequest: unknown): void {
  const given = asObject(modelRequest);
  const misplaced = JOB_FIELDS.filter((name) => given[name] !== undefined);
  if (misplaced.length === 0) return;
  const warning = `Sluice ignored these in the request for the model: ${misplaced.join(', ')}. They belong beside "body" in POST /v1/jobs.`;
  reply.raw.appendHeader('x-sluice-warning', warning);
}
