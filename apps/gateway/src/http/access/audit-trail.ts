import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor, SetMetadata } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { AuditLog } from '@sluice/access';
import { ApiError, asObject, type Reach, toLabel } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { type FastifyReply, type FastifyRequest } from 'fastify';
import { lastValueFrom, type Observable, of } from 'rxjs';
import { type Find, type Params, Preconditions, type Target } from '../changes/preconditions.js';
import { Repeats } from '../changes/repeats.js';

const AUDIT_KEY = 'audit';

type Kind = Target | 'content' | 'work' | 'work with content' | 'nothing' | 'estimate' | undefined;

/**
 * How to read what a change is about to replace. A change without this is logged too, with no "before". `existed` is for
 * a PUT whose "before" can be read even if its own object is not there yet.
 */
export function Audited<Before>(
  readBefore: (find: Find, params: Params, reach: Reach) => Before | Promise<Before>,
  existed: (before: Before, params: Params) => boolean = () => true,
): MethodDecorator {
  return SetMetadata(AUDIT_KEY, { readBefore, existed } satisfies Target);
}

/** For an endpoint that shows prompts or answers. The look is logged before anything is shown. */
export function ShowsContent(): MethodDecorator {
  return SetMetadata(AUDIT_KEY, 'content');
}

/**
 * For work that is too long for one transaction. It is logged before it begins, so also if it fails. Its request may be a
 * prompt, so only the model or route is kept. An answer with content is not kept for a repeat, which its jobs must recognise.
 */
export function StartsWork({ answersWithContent = false } = {}): MethodDecorator {
  return SetMetadata(AUDIT_KEY, answersWithContent ? 'work with content' : 'work');
}

/** For a POST that only works something out. */
export function ChangesNothing(): MethodDecorator {
  return SetMetadata(AUDIT_KEY, 'nothing');
}

/** It changes nothing, unless it has a sample, which is paid for. */
export function MayRunSample(): MethodDecorator {
  return SetMetadata(AUDIT_KEY, 'estimate');
}

function modelIn(body: unknown): object | undefined {
  const [model, route] = [toLabel(asObject(body).model), toLabel(asObject(body).route)];
  if (route) return { route };
  return model ? { model } : undefined;
}

/** Logs every change made through the admin API, makes it conditional and repeatable, and so lets no new endpoint forget that. */
@Injectable()
export class AuditTrail implements NestInterceptor {
  constructor(
    private readonly log: AuditLog,
    private readonly database: Database,
    private readonly reflector: Reflector,
    private readonly preconditions: Preconditions,
    private readonly repeats: Repeats,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const http = context.switchToHttp().getRequest<FastifyRequest>();
    const { actor, method, url, ip, body } = http;
    const kind = this.reflector.get<Kind>(AUDIT_KEY, context.getHandler());
    const event = { address: ip, action: method, target: url.replace(/^\/admin\/v1\/|\?.*/g, '') };
    const logFirst = async (entry: object): Promise<unknown> =>
      this.withOutcome(await this.log.record(actor, { ...event, ...entry }), context, next);
    if (kind === 'content') return of(await logFirst({ action: 'VIEW' }));
    const isIdle = kind === 'nothing' || (kind === 'estimate' && asObject(body).sample == null);
    if (isIdle || method === 'GET' || method === 'HEAD') return next.handle();
    if (typeof kind !== 'object') this.preconditions.assertUnconditional(http);
    if (typeof kind === 'string') {
      const work = (): Promise<unknown> => logFirst({ input: modelIn(body) });
      return of(await (kind === 'work' ? this.repeats.once(http, work) : work()));
    }
    const before = await this.preconditions.read(kind, http);
    const change = async (): Promise<unknown> => {
      const after = await this.preconditions.guard(kind, http, () => lastValueFrom<unknown>(next.handle()));
      await this.log.record(actor, { ...event, input: body, before, after: after ?? {} });
      return after;
    };
    return of(await this.database.change(() => this.repeats.once(http, change)));
  }

  /** An outcome that cannot be written stays unknown, which must not undo the answer. */
  private async withOutcome(id: string, context: ExecutionContext, next: CallHandler): Promise<unknown> {
    const note = (status: number, code?: string): Promise<void> =>
      this.log.noteOutcome(id, status, code).catch(() => undefined);
    try {
      const answer = await lastValueFrom<unknown>(next.handle());
      await note(context.switchToHttp().getResponse<FastifyReply>().statusCode);
      return answer;
    } catch (error) {
      await (error instanceof ApiError ? note(error.fault.status, error.fault.code) : note(500, 'internal_error'));
      throw error;
    }
  }
}
