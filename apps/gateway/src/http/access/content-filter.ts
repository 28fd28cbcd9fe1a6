import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { ContentAccess } from '@sluice/access';
import { asArray, asObject, isObject, isText, type JsonObject } from '@sluice/contracts';
import type { FastifyRequest } from 'fastify';
import { map, type Observable } from 'rxjs';
const WITHHELD = 'The message is not shown to you, since it may quote a prompt.';

/** Codes of Sluice's own errors whose messages never hold what a caller sent. */
const HARMLESS_CODES = [
  'budget_exceeded',
  'cancelled',
  'deadline_exceeded',
  'key_revoked',
  'user_disabled',
  'user_moved',
];

function withoutMessage(error: unknown): unknown {
  const { code, sluice_code: ownCode = code } = asObject(error);
  if (!isObject(error) || HARMLESS_CODES.includes(String(ownCode))) return error;
  return { ...error, message: WITHHELD, param: null, metadata: undefined };
}

function withoutContent(work: JsonObject): JsonObject {
  if (work.object === 'run') {
    const steps = Object.entries(asObject(work.steps)).map(
      ([name, step]) => [name, { ...asObject(step), error: withoutMessage(asObject(step).error) }] as const,
    );
    return { ...work, error: withoutMessage(work.error), steps: Object.fromEntries(steps) };
  }
  if (work.object === 'batch') {
    const errors = isObject(work.errors)
      ? { ...work.errors, data: asArray(work.errors.data).map(withoutMessage) }
      : null;
    return { ...work, filename: null, errors };
  }
  const attempts = asArray(work.attempts).map((attempt) => ({
    ...asObject(attempt),
    error: withoutMessage(asObject(attempt).error),
  }));
  return { ...work, error: withoutMessage(work.error), attempts };
}

/** An error can quote a prompt. So in every job, batch and run that an admin endpoint answers with, it is kept from those who may not read that. */
@Injectable()
export class ContentFilter implements NestInterceptor {
  constructor(private readonly access: ContentAccess) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { actor } = context.switchToHttp().getRequest<FastifyRequest>();
    const filter = (answer: unknown): unknown => {
      if (!isObject(answer)) return answer;
      if (answer.object === 'list') return { ...answer, data: asArray(answer.data).map(filter) };
      const { object, user, department } = answer;
      const isWork = (object === 'job' || object === 'batch' || object === 'run') && isText(user) && isText(department);
      return isWork && !this.access.mayRead(actor, { user, department }) ? withoutContent(answer) : answer;
    };
    return next.handle().pipe(map(filter));
  }
}
