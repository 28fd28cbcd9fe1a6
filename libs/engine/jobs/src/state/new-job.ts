import { type BudgetPolicy, type Caller, type Endpoint, type Nanos, nowMs, type Pool } from '@sluice/contracts';
import type { Plan, Routing } from '@sluice/routing';
import type { CutRequest } from './pieces.js';

/** Large bodies stay out of the queue. */
const MAX_COPIED_LENGTH = { whole: 4096, cut: 8192 };

/** How a request was routed and priced as it was accepted. */
export interface Preview {
  routing: Routing;
  plan: Plan;
}

export interface NewJob extends Caller {
  id: string;
  pool: Pool;
  endpoint: Endpoint;
  model: string;
  /** JSON text, as the caller sent it. */
  request: string;
  budgetPolicy: BudgetPolicy;
  traceparent: string | null;
  /** The ids that its caller has sent. */
  clientRequestId?: string;
  clientTraceId?: string;
  runAt?: Date;
  timeoutMs?: number;
  finishBy?: Date;
  maxCostNanos?: Nanos;
  replyTo?: string;
  webhookUrl?: string;
  reference?: string;
  cacheControl?: string;
  template?: string;
  lane?: 'economy';
  validateOutput?: true;
  /** Set if its answer may be reused. */
  digest?: string;
  /** JSON text, as are the tags. */
  metadata?: string;
  tags?: string;
  /** For the upstream, as JSON text. */
  headers?: string;
  idempotencyKey?: string;
  requestHash?: string;
  /** The drafts that its request names. */
  mediaIds?: string[];
  /** A `ResponseState` as JSON text. */
  responseState?: string;
  /** It is not stored. */
  preview?: Preview;
}

export interface JobCopy
  extends
    Caller,
    Pick<NewJob, 'pool' | 'endpoint' | 'model' | 'request' | 'traceparent' | 'headers' | 'tags' | 'validateOutput'> {
  replyTo: string;
  /** The layout of a request that has been cut up, of which `request` is then the rest. */
  pieces?: string;
  cacheControl: string | null;
  /** Only within one process, where it spares the first attempt a second parsing and pricing. */
  preview?: Preview;
  atMs: number;
}

/** What a new job's ticket carries in the queue, so that its first attempt need not wait for a read. The claim still checks the row. */
export function copyOf(job: NewJob, cut: CutRequest | undefined): JobCopy | undefined {
  const [request, pieces] = [cut?.rest ?? job.request, cut?.layout];
  if (request.length + (pieces?.length ?? 0) > MAX_COPIED_LENGTH[cut ? 'cut' : 'whole']) return undefined;
  const copy = wholeCopyOf(job);
  return copy && Object.assign(copy, { request, pieces, preview: undefined });
}

/** Within one process, a copy of any size costs nothing. */
export function wholeCopyOf(job: NewJob): JobCopy | undefined {
  const { pool, endpoint, model, request, department, user, keyId, replyTo, traceparent, preview } = job;
  if (replyTo === undefined) return undefined;
  const own = { pool, endpoint, model, request, replyTo, traceparent, cacheControl: job.cacheControl ?? null };
  const { headers, tags, validateOutput } = job;
  return Object.assign(own, { department, user, keyId, headers, tags, validateOutput, preview, atMs: nowMs() });
}
