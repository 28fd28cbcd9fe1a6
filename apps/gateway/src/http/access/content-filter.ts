import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor, SetMetadata } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { type Actor, ContentAccess, type Owner } from '@sluice/access';
import { isObject, itemSchemaOf, type List } from '@sluice/contracts';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { map, type Observable } from 'rxjs';
import type { z } from 'zod';
import { FREE_OF_CONTENT } from './content-free.js';
import { WORK_MASKS } from './work-masks.js';

export const ANSWER_KEY = 'answer';
const FREE_KEY = 'free-of-content';

/** The requests whose actor may see the answer. */
const cleared = new WeakSet<FastifyRequest>();

/** For an endpoint whose answer never holds content, but is a file or has a schema of its own. */
export function FreeOfContent(): MethodDecorator {
  return SetMetadata(FREE_KEY, true);
}

/** The same credential was given this answer before. */
export function clearRepeatedAnswer(http: FastifyRequest): void {
  cleared.add(http);
}

/** An answer that nothing has cleared, such as a new kind of object or one that is sent by hand, is for admins alone. */
export function withholdUnclearedAnswers(fastify: FastifyInstance): void {
  fastify.addHook('onSend', (request, reply, _payload, done) => {
    const { actor } = request as { actor?: Actor };
    if (!actor || actor.role === 'admin' || reply.statusCode >= 400 || cleared.has(request)) done();
    else done(new Error(`Nothing says that the answer of ${request.routeOptions.url ?? ''} is free of content.`));
  });
}

/** Clears an admin endpoint's answer by the schema in its `@Answers`, and masks the work in it that its actor may not read. */
@Injectable()
export class ContentFilter implements NestInterceptor {
  constructor(
    private readonly access: ContentAccess,
    private readonly reflector: Reflector,
  ) {}

  /** For an endpoint that shows this owner's content. It refuses whoever may not read that. */
  clearFor(http: FastifyRequest, owner: Owner): void {
    this.access.assertMayRead(http.actor, owner);
    cleared.add(http);
  }

  /** For an endpoint that shows only what a run has put to this actor. */
  clearForReviewer(http: FastifyRequest): void {
    cleared.add(http);
  }

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const http = context.switchToHttp().getRequest<FastifyRequest>();
    if (this.reflector.get<true | undefined>(FREE_KEY, context.getHandler())) cleared.add(http);
    const schema = this.reflector.get<z.ZodType | undefined>(ANSWER_KEY, context.getHandler());
    if (!schema) return next.handle();
    const itemSchema = itemSchemaOf(schema);
    if (FREE_OF_CONTENT.has(itemSchema ?? schema)) cleared.add(http);
    const mask = WORK_MASKS.get(itemSchema ?? schema);
    if (!mask) return next.handle();
    const show = (work: Owner): unknown => (this.access.mayRead(http.actor, work) ? work : mask(work as never));
    return next.handle().pipe(
      map((answer: unknown) => {
        // The endpoint has sent it by hand.
        if (!isObject(answer)) return answer;
        cleared.add(http);
        const work = answer as unknown as Owner & List<Owner>;
        return itemSchema ? { ...work, data: work.data.map(show) } : show(work);
      }),
    );
  }
}
