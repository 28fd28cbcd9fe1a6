import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { asObject, isObject, type JsonObject } from '@sluice/contracts';
import type { FastifyReply } from 'fastify';
import { hash } from 'node:crypto';
import { type Observable, tap } from 'rxjs';

/** These move by themselves, and must not make an edit stale. */
const MOVING = new Set([
  ...['spent_usd', 'held_usd', 'remaining_usd', 'forecast_usd', 'runs_out_at', 'resets_at'],
  ...['status', 'last_used_at', 'warnings', 'retired_models', 'learned_requests_per_minute', 'has_waiting_jobs'],
]);

/** Nearly all of a piece of work moves, so only what people set counts. */
function settingsOf(view: JsonObject): unknown {
  if (view.object === 'job') return [view.id, view.finished_at];
  if (view.object === 'batch' || view.object === 'run')
    return [view.id, view.paused ?? view.status === 'paused', view.max_cost_usd];
  return Object.entries(view).filter(([name]) => !MOVING.has(name));
}

export function etagOf(view: unknown): string {
  return `"${hash('sha256', JSON.stringify(settingsOf(asObject(view))), 'base64url').slice(0, 22)}"`;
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
