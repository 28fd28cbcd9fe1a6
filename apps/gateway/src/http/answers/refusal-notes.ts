import { Injectable } from '@nestjs/common';
import { asObject, type Caller, type Fault, isText, now } from '@sluice/contracts';
import { newId } from '@sluice/database';
import { Refusals } from '@sluice/jobs';
import { ModelSearch } from '@sluice/routing';
import type { FastifyReply } from 'fastify';
import { isFromAnthropicClient } from '../paths.js';
import { clientRequestIdIn, traceIdOf, traceparentIn } from '../requests/request-headers.js';

/** Deeper names can be the caller's own words. */
const OUTERMOST_FIELD = /^(body\.)?[a-z_]{1,40}(?=\.|$)/i;

/** Gives a caller's error an id, and keeps it under that. An error that names a job is found as that job. */
@Injectable()
export class RefusalNotes {
  constructor(
    private readonly refusals: Refusals,
    private readonly models: ModelSearch,
  ) {}

  note({ request, raw: response }: FastifyReply, { status, code, param }: Fault): void {
    if (!request.url.startsWith('/v1/') || response.hasHeader('x-sluice-job-id')) return;
    const id = String(response.getHeader('x-request-id') ?? newId('req_'));
    response.setHeader('x-request-id', id);
    if (isFromAnthropicClient(request)) response.setHeader('request-id', id);
    // A request can be refused before any hook has seen it.
    const { caller, traceparent } = request as { caller?: Caller; traceparent?: string | null };
    this.refusals.note(
      {
        id,
        refusedAt: now(),
        method: request.method,
        path: request.routeOptions.url ?? null,
        status,
        code,
        param: OUTERMOST_FIELD.exec(param ?? '')?.[0] ?? null,
        model: this.modelIn(request.body),
        department: caller?.department ?? null,
        userSlug: caller?.user ?? null,
        keyId: caller?.keyId ?? null,
        clientRequestId: clientRequestIdIn(request) ?? null,
        traceId: traceIdOf(traceparent ?? traceparentIn(request)) ?? null,
      },
      request.ip,
    );
  }

  /** An unknown name could be anything, even a prompt or a key. */
  private modelIn(body: unknown): string | null {
    const { model = asObject(asObject(body).body).model } = asObject(body);
    return (isText(model) && this.models.idOf(model)) || null;
  }
}
