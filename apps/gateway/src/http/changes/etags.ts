import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { isObject, settingsOf } from '@sluice/contracts';
import type { FastifyReply } from 'fastify';
import { hash } from 'node:crypto';
import { type Observable, tap } from 'rxjs';

export function etagOf(view: unknown): string {
  return `"${hash('sha256', JSON.stringify(settingsOf(view)), 'base64url').slice(0, 22)}"`;
}

/** A proxy that compresses an answer marks its tag as weak, so that mark is ignored. */
export function matchesEtag(ifMatch: string, view: unknown): boolean {
  const tags = ifMatch.split(',').map((tag) => tag.trim().replace(/^W\//, ''));
  return view != null && (tags.includes('*') || tags.includes(etagOf(view)));
}

/** Tags every answer that is one thing, as read or as just set. */
@Injectable()
export class Etags implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const { method, routeOptions } = reply.request;
    if (method === 'POST' || method === 'DELETE' || !routeOptions.url?.includes(':')) return next.handle();
    return next.handle().pipe(
      tap((answer: unknown) => {
        if (isObject(answer) && answer.object !== 'list' && !reply.sent) void reply.header('etag', etagOf(answer));
      }),
    );
  }
}
