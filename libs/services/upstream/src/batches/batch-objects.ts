// What OpenRouter's batch service says of a batch and of its lines.
import { asObject, type Endpoint, isText, type Nanos, splitMembers, toLabel } from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { parseUpstreamJson, readAnswer } from '../answers/answers.js';
import { classifyError } from '../failures/failures.js';
import type { CallFacts, Outcome } from '../outcome.js';
import { readCost } from '../answers/usage.js';

export interface RemoteBatch {
  id: string;
  status: string;
  endpoint: string;
  model: string;
  /** In seconds, by the upstream's clock. */
  createdAt: number;
  /** Zero if it has not counted them yet. */
  totalLines: number;
  completedLines: number;
  costNanos: Nanos | undefined;
  /** It can quote a prompt. */
  errorMessage: string;
}

/** Throws if it has no id. */
export function readRemoteBatch(given: unknown): RemoteBatch {
  const { id, status, endpoint, model, created_at: createdAt, request_counts: counts, usage, error } = asObject(given);
  const label = toLabel(id);
  if (!label) throw new Error("The upstream's batch has no id");
  const { cost, is_byok: isByok, cost_details: details } = asObject(usage);
  const { message } = asObject(error);
  return {
    id: label,
    status: String(status),
    endpoint: String(endpoint),
    model: String(model),
    createdAt: Number(createdAt) || 0,
    totalLines: Number(asObject(counts).total) || 0,
    completedLines: Number(asObject(counts).completed) || 0,
    costNanos: readCost(cost, isByok, asObject(details).upstream_inference_cost),
    errorMessage: isText(message) ? message : '',
  };
}

/** Judges one row of a batch's results as the answer to a call. The answer keeps its own text. */
export function readRow(endpoint: Endpoint, rowText: string): { customId: string; outcome: Outcome; facts: CallFacts } {
  const { custom_id: customId, response, error } = parseUpstreamJson(rowText) ?? {};
  const { status_code: status, body } = asObject(response);
  const facts: CallFacts = {};
  if (status !== 200) {
    const failure = classifyError(error ?? asObject(body).error, typeof status === 'number' ? status : undefined);
    return { customId: String(customId), facts, outcome: { billing: 'nothing', failure } };
  }
  const bodyText = splitMembers(splitMembers(rowText).get('response') ?? '').get('body') ?? '';
  return { customId: String(customId), facts, outcome: readAnswer(ADAPTERS[endpoint], bodyText, facts) };
}
