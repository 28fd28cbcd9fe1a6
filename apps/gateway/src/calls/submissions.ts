import { Injectable } from '@nestjs/common';
import {
  badRequest,
  type Endpoint,
  type InferenceRequest,
  type JobInput,
  REQUEST_SCHEMAS,
  splitMembers,
  validate,
} from '@sluice/contracts';
import { newId } from '@sluice/database';
import { Intake, type NewJob } from '@sluice/jobs';
import { Planner } from '@sluice/routing';
import { Endpoints } from '@sluice/webhooks';
import type { FastifyRequest } from 'fastify';
import { cacheControlIn, idempotencyOf } from '../http/request-headers.js';

export interface Submission {
  endpoint: Endpoint;
  request: InferenceRequest;
  requestText: string;
  options: Pick<NewJob, 'id' | 'pool' | 'budgetPolicy' | 'runAt' | 'timeoutMs' | 'replyTo' | 'metadata' | 'webhookUrl'>;
}

/** Turns HTTP requests into jobs. What could never run is refused here, before it is accepted. */
@Injectable()
export class Submissions {
  constructor(
    private readonly planner: Planner,
    private readonly intake: Intake,
    private readonly endpoints: Endpoints,
  ) {}

  /** Returns the job's id, which is an earlier job's if the Idempotency-Key is. */
  async submit(http: FastifyRequest, { options, ...routed }: Submission): Promise<string> {
    const owner = { ...http.caller, ...idempotencyOf(http) };
    // Before planning, so that a repeat gets its job even if its route has since been removed.
    const earlier = owner.idempotencyKey === undefined ? undefined : await this.intake.findEarlier(owner);
    if (earlier !== undefined) return earlier;

    await this.planner.preview({ ...routed, caller: http.caller });
    const { endpoint, request, requestText } = routed;
    const job = { endpoint, model: request.model, request: requestText, traceparent: http.traceparent };
    return this.intake.accept({ ...owner, ...options, ...job, cacheControl: cacheControlIn(http) });
  }

  async submitJob(http: FastifyRequest, input: JobInput): Promise<string> {
    const endpoint = input.endpoint ?? '/v1/chat/completions';
    const request = validate(REQUEST_SCHEMAS[endpoint], input.body, 'body');
    if (request.stream) {
      throw badRequest('invalid_request', `body.stream: A job cannot stream. POST ${endpoint} can.`, 'body.stream');
    }
    if (input.webhook_url) await this.endpoints.prepareFor(http.caller.user, input.webhook_url);
    return this.submit(http, {
      endpoint,
      request,
      requestText: splitMembers(http.bodyText).get('body') ?? '',
      options: {
        id: newId('job_'),
        pool: input.priority ?? 'standard',
        budgetPolicy: input.on_budget_exhausted ?? 'fail',
        runAt: input.run_at ?? undefined,
        webhookUrl: input.webhook_url ?? undefined,
        metadata: input.metadata ? JSON.stringify(input.metadata) : undefined,
      },
    });
  }
}
