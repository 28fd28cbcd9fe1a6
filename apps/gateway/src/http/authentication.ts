import { createParamDecorator, Injectable } from '@nestjs/common';
import { ApiError, type Caller, fault, quote } from '@sluice/contracts';
import { AdminKeys, ApiKeys } from '@sluice/identity';
import type { FastifyInstance, FastifyRequest } from 'fastify';

declare module 'fastify' {
  interface FastifyRequest {
    /** Set on every route under /v1. */
    caller: Caller;
  }
}

const OPEN_ROUTE = /^\/(healthz|readyz|openapi\.json|docs(\/.*)?)$/;

export const CurrentCaller = createParamDecorator(
  (_data: unknown, context) => context.switchToHttp().getRequest<FastifyRequest>().caller,
);

function refusal(status: number, code: string, message: string): ApiError {
  return new ApiError(fault(status, code, message), status === 401 ? { 'www-authenticate': 'Bearer' } : {});
}

/** Checks the key before the body is read. A route that is not known to be open or a caller's needs an admin. */
@Injectable()
export class Authentication {
  constructor(
    private readonly apiKeys: ApiKeys,
    private readonly adminKeys: AdminKeys,
  ) {}

  guard(fastify: FastifyInstance): void {
    fastify.decorateRequest('caller');
    fastify.addHook('onRequest', (request) => this.authenticate(request));
  }

  private async authenticate(request: FastifyRequest): Promise<void> {
    // The pattern that matched, not the path as sent, which can be spelt in many ways.
    const route = request.routeOptions.url;
    if (route === undefined) {
      const [path = ''] = request.url.split('?');
      throw refusal(404, 'unknown_url', `There is no ${request.method} ${quote(path)}. /docs lists the routes.`);
    }
    if (OPEN_ROUTE.test(route)) return;
    const key = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (key === undefined)
      throw refusal(401, 'missing_api_key', 'Send a key in the header "Authorization: Bearer <key>".');
    if (route.startsWith('/v1/')) request.caller = await this.callerOf(key);
    else await this.assertAdmin(key);
  }

  private async callerOf(key: string): Promise<Caller> {
    const caller = await this.apiKeys.authenticate(key);
    if (caller) return caller;
    const isAdmin = await this.adminKeys.authenticate(key);
    const message = isAdmin
      ? "The admin key has no budget to charge. Use a user's key, which POST /admin/v1/keys makes."
      : 'The key is wrong, or has been revoked.';
    throw refusal(401, 'invalid_api_key', message);
  }

  private async assertAdmin(key: string): Promise<void> {
    if (await this.adminKeys.authenticate(key)) return;
    if (await this.apiKeys.authenticate(key)) throw refusal(403, 'admin_only', 'This route needs the admin key.');
    throw refusal(401, 'invalid_api_key', 'The admin key is wrong.');
  }
}
