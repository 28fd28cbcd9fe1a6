import { createParamDecorator, Injectable } from '@nestjs/common';
import {
  type Actor,
  ADMIN_KEY_HOLDER,
  isJwt,
  presentActor,
  reachOfActor,
  Sessions,
  SignInThrottle,
  TrustedTokens,
} from '@sluice/access';
import { ApiError, type Caller, fault, type Reach } from '@sluice/contracts';
import { AdminKeys, hashKey, type KeyHolder, KeyHolders } from '@sluice/identity';
import type { Owner } from '@sluice/runtime';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Settings } from '@sluice/config';
import { cookieIn } from '../requests/request-headers.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Set on every endpoint under /v1. */
    caller: Caller;
    /** Set on every endpoint under /admin. */
    actor: Actor;
    /** Set on both. */
    reach: Reach;
  }
}

export const SESSION_COOKIE = 'sluice_session';
const OPEN_PATH = /^\/(|healthz|readyz|metrics|openapi\.json|(docs|console|admin\/v1\/sign-in[\w-]*)(\/.*)?)$/;

export const CurrentCaller = createParamDecorator(
  (_data: unknown, context) => context.switchToHttp().getRequest<FastifyRequest>().caller,
);

export const CurrentReach = createParamDecorator(
  (_data: unknown, context) => context.switchToHttp().getRequest<FastifyRequest>().reach,
);

/** Whose turn a request takes. Admins and finance are in no department, so each stands alone. */
export function ownerOf(request: FastifyRequest): Owner {
  const { caller, actor } = request as { caller?: Caller; actor?: Actor };
  return caller ?? { department: actor?.departments[0] ?? `/${actor?.name ?? ''}`, user: actor?.name };
}

function refusal(status: number, code: string, message: string): ApiError {
  return new ApiError(fault(status, code, message), status === 401 ? { 'www-authenticate': 'Bearer' } : {});
}

function keyIn({ headers }: FastifyRequest, otherwise?: unknown): string {
  const key = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? otherwise;
  if (typeof key === 'string') return key;
  throw refusal(401, 'missing_api_key', 'Send a key in the header "Authorization: Bearer <key>".');
}

/** Checks the key before the body is read. An endpoint that is not known to be open or a caller's needs an admin. */
@Injectable()
export class Authentication {
  constructor(
    private readonly holders: KeyHolders,
    private readonly trusted: TrustedTokens,
    private readonly settings: Settings,
    private readonly adminKeys: AdminKeys,
    private readonly sessions: Sessions,
    private readonly throttle: SignInThrottle,
  ) {}

  guard(fastify: FastifyInstance): void {
    fastify.decorateRequest('caller').decorateRequest('actor').decorateRequest('reach');
    fastify.addHook('onRequest', (request) => this.authenticate(request));
  }

  private async authenticate(request: FastifyRequest): Promise<void> {
    // The pattern that matched, not the path as sent, which can be spelt in many ways.
    const route = request.routeOptions.url ?? 'unknown';
    if (OPEN_PATH.test(route)) return;
    if (route.startsWith('/v1/')) {
      // Anthropic's clients have a header of their own.
      const key = keyIn(request, request.headers['x-api-key']);
      ({ caller: request.caller, reach: request.reach } = await this.holderOf(key));
      return;
    }
    const session = request.headers.authorization ? undefined : cookieIn(request, SESSION_COOKIE);
    request.actor = await (session === undefined ? this.adminOf(request) : this.actorOf(session, request));
    request.reach = reachOfActor(request.actor);
  }

  private async actorOf(session: string, { method, headers }: FastifyRequest): Promise<Actor> {
    const actor = await this.sessions.find(session);
    if (!actor) throw refusal(401, 'session_ended', 'Your session has ended. Sign in again.');
    // Another site can make a browser send its cookie, but cannot read the token.
    if (method === 'GET' || method === 'HEAD' || headers['x-csrf-token'] === actor.csrfToken) return actor;
    throw refusal(403, 'csrf_token_missing', "A change made with a cookie needs the session's token in x-csrf-token.");
  }

  /** The refusal is the same for the admin key as for any other, or that key could be guessed here unthrottled. */
  private async holderOf(key: string): Promise<KeyHolder> {
    const holder = await this.find(key);
    if (holder) return holder;
    const advice = key.startsWith('sk-sluice-token-')
      ? 'Get another token with "sluice token".'
      : "The admin key has no budget to charge: use a user's key, which POST /admin/v1/keys makes.";
    const message = `${this.whyNot} ${advice}`;
    throw refusal(401, 'invalid_api_key', message);
  }

  private find(key: string): Promise<KeyHolder | undefined> {
    return isJwt(key) ? this.trusted.holderOf(key) : this.holders.byHash(hashKey(key));
  }

  private get whyNot(): string {
    const days = this.settings.oidc?.keys_need_sign_in_days;
    const lapse = days === undefined ? '' : ` or has not signed in to the console for ${days} days`;
    return `The key is wrong, has expired or been revoked, or its user is disabled${lapse}.`;
  }

  private async adminOf(request: FastifyRequest): Promise<Actor> {
    const key = keyIn(request);
    // An admin key that was chosen by hand may look like a token.
    const holder = isJwt(key) && (await this.adminKeys.authenticate(key)) ? undefined : await this.find(key);
    if (holder) return this.actorBehind(holder);
    const isRight = await this.adminKeys.authenticate(key);
    await this.throttle.noteAdminKey(request.ip, isRight);
    if (isRight) return ADMIN_KEY_HOLDER;
    throw refusal(
      401,
      'invalid_api_key',
      `This is neither the admin key nor a managing key that works. ${this.whyNot}`,
    );
  }

  private actorBehind({ caller, rights }: KeyHolder): Actor {
    if (!rights.manages)
      throw refusal(
        403,
        'admin_only',
        'This endpoint needs a managing key, or the admin key. The key that was sent is only for calls. A command uses SLUICE_API_KEY before a login.',
      );
    const actor = presentActor({ ...rights, slug: caller.user, departmentSlug: caller.department }, this.settings);
    return { ...actor, key: { id: caller.keyId, isRestricted: rights.isRestricted } };
  }
}
