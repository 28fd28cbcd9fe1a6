import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  SetMetadata,
  type Type,
} from '@nestjs/common';
import { ModuleRef, Reflector } from '@nestjs/core';
import { AuditLog } from '@sluice/access';
import { ApiError, asObject, fault, quote, type Reach, toLabel } from '@sluice/contracts';
import { Database, isDatabaseOutage, statement } from '@sluice/database';
import { type FastifyReply, type FastifyRequest } from 'fastify';
import { lastValueFrom, type Observable, of } from 'rxjs';

const AUDIT_KEY = 'audit';

type Params = Record<string, string | undefined>;
type Find = <Service>(type: Type<Service>) => Service;
type ReadBefore = (find: Find, params: Params, reach: Reach) => unknown;

interface Change {
  readBefore: ReadBefore;
  existed: (before: never, params: Params) => boolean;
}

/**
 * How to read what a change is about to replace. A change without this is logged too, with no "before". `existed` is for
 * a PUT whose "before" can be read even if its own object is not there yet.
 */
export function Audited<Before>(
  readBefore: (find: Find, params: Params, reach: Reach) => Before | Promise<Before>,
  existed: (before: Before, params: Params) => boolean = () => true,
): MethodDecorator {
  return SetMetadata(AUDIT_KEY, { readBefore, existed } satisfies Change);
}

/** For an endpoint that shows prompts or answers. The look is logged before anything is shown. */
export function ShowsContent(): MethodDecorator {
  return SetMetadata(AUDIT_KEY, 'content');
}

/**
 * For work that is too long for one transaction. It is logged before it begins, so also if it fails. Its request may be a
 * prompt, so only the model is kept.
 */
export function StartsWork(): MethodDecorator {
  return SetMetadata(AUDIT_KEY, 'work');
}

/** For a POST that only works something out. */
export function ChangesNothing(): MethodDecorator {
  return SetMetadata(AUDIT_KEY, 'nothing');
}

function modelIn(body: unknown): object | undefined {
  const model = toLabel(asObject(body).model);
  return model ? { model } : undefined;
}

const LOCK_TARGET = statement(
  'lock_change_target',
  `SELECT pg_advisory_xact_lock(hashtext('changes'), hashtext($target))`,
);

/** Logs every change made through the admin API, so that a new endpoint cannot be forgotten. It also gives every PUT `If-None-Match: *`. */
@Injectable()
export class AuditTrail implements NestInterceptor {
  constructor(
    private readonly log: AuditLog,
    private readonly database: Database,
    private readonly reflector: Reflector,
    private readonly modules: ModuleRef,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const { actor, reach, method, url, ip, params, body, headers } = context
      .switchToHttp()
      .getRequest<FastifyRequest>();
    const how = this.reflector.get<Change | 'content' | 'work' | 'nothing' | undefined>(
      AUDIT_KEY,
      context.getHandler(),
    );
    const event = { address: ip, target: url.replace(/^\/admin\/v1\/|\?.*/g, '') };
    if (how === 'content' || how === 'work') {
      const entry = how === 'work' ? { action: method, input: modelIn(body) } : { action: 'VIEW' };
      return of(await this.withOutcome(await this.log.record(actor, { ...event, ...entry }), context, next));
    }
    if (how === 'nothing' || method === 'GET' || method === 'HEAD') return next.handle();
    const before = await this.read(how?.readBefore, params as Params, reach);
    const change = async (): Promise<unknown> => {
      const isCreation = how && method === 'PUT' && headers['if-none-match']?.trim() === '*';
      const isTaken = isCreation && (await this.exists(how, params as Params, reach));
      // It is tried all the same, and then undone, so that what is beyond someone's reach answers 404 and not 412.
      const after = await lastValueFrom<unknown>(next.handle());
      if (!isTaken) return after;
      const name = Object.values(params as Params).join('/');
      throw new ApiError(fault(412, 'already_exists', `${quote(name)} already exists, and was left as it is.`));
    };
    return of(await this.log.recording(actor, { ...event, action: method, input: body, before }, change));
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

  /** Under a lock, so that of two who create the same thing at once, one is told. */
  private async exists({ readBefore, existed }: Change, params: Params, reach: Reach): Promise<boolean> {
    await this.database.query(LOCK_TARGET, { target: JSON.stringify(params).toLowerCase() });
    const before = await this.read(readBefore, params, reach);
    return before != null && existed(before as never, params);
  }

  /** What does not exist yet, or is named wrongly, has no "before". */
  private async read(readBefore: ReadBefore | undefined, params: Params, reach: Reach): Promise<unknown> {
    try {
      return await readBefore?.((type) => this.modules.get(type, { strict: false }), params, reach);
    } catch (error) {
      if (isDatabaseOutage(error)) throw error;
      return undefined;
    }
  }
}
