import {
  applyDecorators,
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  SetMetadata,
  UseInterceptors,
} from '@nestjs/common';
import { asObject } from '@sluice/contracts';
import { Database, REPORT_CONNECTIONS } from '@sluice/database';
import { FairSemaphore, yieldToSockets } from '@sluice/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { lastValueFrom, type Observable, of } from 'rxjs';
import { ownerOf } from '../access/authentication.js';
import { hangUpOf } from '../requests/hang-up.js';

const LISTS_AT_ONCE = 3;
const SEARCH_KEY = 'is search';

type IsSearch = (query: Record<string, unknown>) => boolean;

/** Undefined unless the endpoint is a `SearchableList`. */
function isSearchIn(context: ExecutionContext): boolean | undefined {
  const isSearch = Reflect.getMetadata(SEARCH_KEY, context.getHandler()) as IsSearch | undefined;
  return isSearch?.(asObject(context.switchToHttp().getRequest<FastifyRequest>().query));
}

/** Printing a large page takes as long as reading it did, so other requests get in between. */
async function resultOf(next: CallHandler): Promise<unknown> {
  const result = await lastValueFrom<unknown>(next.handle());
  await yieldToSockets();
  return result;
}

@Injectable()
export class ReportTurns implements NestInterceptor {
  private readonly turns = new FairSemaphore(REPORT_CONNECTIONS, 'reports');

  constructor(private readonly database: Database) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    if (isSearchIn(context) === false) return next.handle();
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const { release } = await this.turns.acquire(ownerOf(reply.request), { signal: hangUpOf(reply) });
    // An export's rows have been read when its download begins, and from there its reader sets the pace.
    reply.raw.once('pipe', release);
    try {
      return of(await this.database.reporting(() => resultOf(next)));
    } finally {
      release();
    }
  }
}

@Injectable()
export class ListTurns implements NestInterceptor {
  private readonly turns = new FairSemaphore(LISTS_AT_ONCE, 'lists');

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    if (isSearchIn(context) === true) return next.handle();
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    return of(await this.turns.use(ownerOf(reply.request), () => resultOf(next), { signal: hangUpOf(reply) }));
  }
}

/** For an endpoint that may search or sum whole tables. Only other reports ever wait behind it. */
export function Report(): MethodDecorator {
  return UseInterceptors(ReportTurns);
}

/** For a list whose items can be large. Only a few are read at once, which leaves memory and a connection for the rest. */
export function LargeList(): MethodDecorator {
  return UseInterceptors(ListTurns);
}

/** For a list that is a report when it has certain filters, and otherwise a large list. */
export function SearchableList(isSearch: IsSearch): MethodDecorator {
  return applyDecorators(SetMetadata(SEARCH_KEY, isSearch), UseInterceptors(ReportTurns, ListTurns));
}
