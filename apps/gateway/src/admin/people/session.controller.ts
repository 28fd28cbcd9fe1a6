import type { SerializeOptions } from '@fastify/cookie';
import { Body, Controller, Delete, Get, Post, Req, Res } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import {
  ADMIN_KEY_HOLDER,
  AuditLog,
  FLOW_SECONDS,
  type Actor,
  SESSION_SECONDS,
  Sessions,
  SignInThrottle,
  SingleSignOn,
} from '@sluice/access';
import { Standings } from '@sluice/budgets';
import { Settings } from '@sluice/config';
import {
  ApiError,
  fault,
  forbidden,
  sessionSchema,
  type SessionView,
  type SignIn,
  signInOptionsSchema,
  signInSchema,
} from '@sluice/contracts';
import { AdminKeys } from '@sluice/identity';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { SESSION_COOKIE } from '../../http/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { cookieIn } from '../../http/request-headers.js';
import { Allow } from '../../http/roles.js';

const FLOW_COOKIE = 'sluice_sign_in';

/** With no `path`, a browser takes the folder of the URL that it asked for. That is right behind any proxy, except in single sign-on. */
function setCookie(reply: FastifyReply, name: string, value: string, options: SerializeOptions): void {
  void reply.header(
    'set-cookie',
    reply.server.serializeCookie(name, value, { httpOnly: true, sameSite: 'strict', ...options }),
  );
}

@ApiTags('Admin: signing in')
@Controller('admin/v1/sign-in')
export class SignInController {
  constructor(
    private readonly sessions: Sessions,
    private readonly adminKeys: AdminKeys,
    private readonly sso: SingleSignOn,
    private readonly throttle: SignInThrottle,
    private readonly audit: AuditLog,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Answers('List the ways to sign in', signInOptionsSchema)
  options(): { oidc: boolean } {
    return { oidc: this.settings.oidc !== undefined };
  }

  @Post()
  @Answers('Exchange the admin key for a session cookie', z.object({}))
  async withKey(@Body({ schema: signInSchema }) { key }: SignIn, @Res() reply: FastifyReply): Promise<void> {
    // Another site's form cannot send this type, so it can neither sign a browser in nor use up its tries.
    if (!reply.request.headers['content-type']?.startsWith('application/json'))
      throw forbidden('Send the key as application/json.');
    await this.throttle.attempt(reply.request.ip, async () => {
      if (!(await this.adminKeys.authenticate(key)))
        throw new ApiError(fault(401, 'invalid_api_key', 'That is not the admin key.'));
    });
    await this.beginSession(reply, ADMIN_KEY_HOLDER, key);
    await reply.send({});
  }

  @Get('oidc')
  @ApiOperation({ summary: "Send the browser to the company's identity provider" })
  withProvider(@Res() reply: FastifyReply): Promise<void> {
    return this.redirect(reply, async () => {
      const { url, flow } = await this.sso.begin(this.callbackUrl(reply.request).href);
      // Lax, because the way back starts on the provider's site.
      setCookie(reply, FLOW_COOKIE, flow, {
        sameSite: 'lax',
        maxAge: FLOW_SECONDS,
        secure: this.isSecure(reply),
        path: this.adminPath,
      });
      return url;
    });
  }

  @Get('oidc/callback')
  @ApiOperation({ summary: 'Where the identity provider sends the browser back' })
  callback(@Res() reply: FastifyReply): Promise<void> {
    const { request } = reply;
    return this.redirect(reply, async () => {
      const url = this.callbackUrl(request);
      url.search = new URL(request.url, url).search;
      setCookie(reply, FLOW_COOKIE, '', { maxAge: 0, path: this.adminPath });
      const flow = cookieIn(request, FLOW_COOKIE);
      if (flow === undefined) throw forbidden('No sign-in was begun in this browser.');
      await this.beginSession(reply, await this.throttle.attempt(request.ip, () => this.sso.finish(url, flow)));
      return `${this.settings.publicPath}/console`;
    });
  }

  /** A person is at the other end, so a refusal goes back to the sign-in page. Only its code does, never its text. */
  private async redirect(reply: FastifyReply, step: () => Promise<string>): Promise<void> {
    const location = await step().catch((error: unknown) => {
      if (error instanceof ApiError) return `${this.settings.publicPath}/console?refused=${error.fault.code}`;
      throw error;
    });
    await reply.redirect(location, 302);
  }

  private async beginSession(reply: FastifyReply, actor: Actor, adminKey?: string): Promise<void> {
    const event = { address: reply.request.ip, action: 'SIGN IN', target: 'session', after: actor };
    const token = await this.audit.recording(actor, event, () => this.sessions.begin(actor, adminKey));
    const path = adminKey === undefined ? this.adminPath : undefined;
    setCookie(reply, SESSION_COOKIE, token, { maxAge: SESSION_SECONDS, secure: this.isSecure(reply), path });
  }

  private get adminPath(): string {
    return `${this.settings.publicPath}/admin/v1`;
  }

  private callbackUrl({ protocol, host }: FastifyRequest): URL {
    return new URL(`${this.adminPath}/sign-in/oidc/callback`, this.settings.publicUrl ?? `${protocol}://${host}`);
  }

  private isSecure({ request }: FastifyReply): boolean {
    return (this.settings.publicUrl ?? request.protocol).startsWith('https');
  }
}

@AdminController('session', 'signing in')
export class SessionController {
  constructor(
    private readonly sessions: Sessions,
    private readonly standings: Standings,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Allow('finance', 'manager', 'member')
  @Answers('Say who is signed in', sessionSchema)
  get(@Req() { actor: { csrfToken, ...actor } }: FastifyRequest): SessionView {
    return {
      ...actor,
      csrf_token: csrfToken,
      simulated: this.settings.upstream.simulated,
      today: this.standings.today().day,
    };
  }

  @Delete()
  @Allow('finance', 'manager', 'member')
  @Answers('Sign out', z.object({}))
  async end(@Res({ passthrough: true }) reply: FastifyReply): Promise<object> {
    await this.sessions.end(cookieIn(reply.request, SESSION_COOKIE) ?? '');
    setCookie(reply, SESSION_COOKIE, '', { maxAge: 0 });
    return {};
  }
}
