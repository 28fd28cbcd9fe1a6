import { Body, Controller, Get, Post, Res } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import {
  type Actor,
  ADMIN_KEY_HOLDER,
  AuditLog,
  FLOW_SECONDS,
  Passwords,
  type Proof,
  SESSION_SECONDS,
  Sessions,
  SignInThrottle,
  SingleSignOn,
} from '@sluice/access';
import { Settings } from '@sluice/config';
import {
  type Acceptance,
  acceptanceSchema,
  ApiError,
  fault,
  forbidden,
  type InvitationToken,
  invitationTokenSchema,
  inviteeSchema,
  type PasswordSignIn,
  passwordSignInSchema,
  type SignIn,
  type SignInOptions,
  signInOptionsSchema,
  signInSchema,
} from '@sluice/contracts';
import { AdminKeys } from '@sluice/identity';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { SESSION_COOKIE } from '../../http/access/authentication.js';
import { setCookie } from '../../http/access/cookies.js';
import { Answers } from '../../http/openapi.js';
import { baseUrlOf } from '../../http/paths.js';
import { cookieIn } from '../../http/requests/request-headers.js';

const FLOW_COOKIE = 'sluice_sign_in';

/** Another site's form cannot send this type, so it can neither sign a browser in nor use up its tries. */
function assertJson({ headers }: FastifyRequest): void {
  if (!headers['content-type']?.startsWith('application/json')) throw forbidden('Send this as application/json.');
}

@ApiTags('Admin: signing in')
@Controller('admin/v1')
export class SignInController {
  constructor(
    private readonly sessions: Sessions,
    private readonly adminKeys: AdminKeys,
    private readonly sso: SingleSignOn,
    private readonly passwords: Passwords,
    private readonly throttle: SignInThrottle,
    private readonly audit: AuditLog,
    private readonly settings: Settings,
  ) {}

  @Get('sign-in')
  @Answers('List the ways to sign in', signInOptionsSchema)
  async options(): Promise<SignInOptions> {
    return { oidc: this.settings.oidc !== undefined, passwords: await this.passwords.areInUse() };
  }

  @Post('sign-in')
  @Answers('Exchange the admin key for a session cookie', z.object({}))
  async withKey(@Body({ schema: signInSchema }) { key }: SignIn, @Res() reply: FastifyReply): Promise<void> {
    assertJson(reply.request);
    await this.throttle.attempt(reply.request.ip, async () => {
      if (!(await this.adminKeys.authenticate(key)))
        throw new ApiError(fault(401, 'invalid_api_key', 'That is not the admin key.'));
    });
    await this.beginSession(reply, ADMIN_KEY_HOLDER, { adminKey: key });
    await reply.send({});
  }

  @Post('sign-in-with-password')
  @Answers('Exchange a password for a session cookie', z.object({}))
  async withPassword(
    @Body({ schema: passwordSignInSchema }) input: PasswordSignIn,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    assertJson(reply.request);
    const actor = await this.throttle.attemptAs(input.user, reply.request.ip, () => this.passwords.signIn(input));
    await this.beginSession(reply, actor, { byPassword: true });
    await reply.send({});
  }

  @Post('sign-in/invitee')
  @Answers('Say whom an invitation is for', inviteeSchema)
  async invitee(@Body({ schema: invitationTokenSchema }) { token }: InvitationToken): Promise<{ user: string }> {
    return { user: await this.passwords.inviteeOf(token) };
  }

  @Post('sign-in-with-invitation')
  @Answers('Set a password with an invitation, and get a session cookie', z.object({}))
  async withInvitation(
    @Body({ schema: acceptanceSchema }) acceptance: Acceptance,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    assertJson(reply.request);
    await this.beginSession(reply, await this.passwords.accept(acceptance), { byPassword: true }, 'SET PASSWORD');
    await reply.send({});
  }

  @Get('sign-in/oidc')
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

  @Get('sign-in/oidc/callback')
  @ApiOperation({ summary: 'Where the identity provider sends the browser back' })
  callback(@Res() reply: FastifyReply): Promise<void> {
    const { request } = reply;
    return this.redirect(reply, async () => {
      const url = this.callbackUrl(request);
      url.search = new URL(request.url, url).search;
      setCookie(reply, FLOW_COOKIE, '', { maxAge: 0, path: this.adminPath });
      const flow = cookieIn(request, FLOW_COOKIE);
      if (flow === undefined) throw forbidden('No sign-in was begun in this browser.');
      await this.beginSession(
        reply,
        await this.throttle.attempt(request.ip, () => this.sso.finish(url, flow, request.ip)),
        {},
      );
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

  private async beginSession(reply: FastifyReply, actor: Actor, proof: Proof, action = 'SIGN IN'): Promise<void> {
    const event = { address: reply.request.ip, action, target: 'session', after: actor };
    const token = await this.audit.recording(actor, event, () => this.sessions.begin(actor, proof));
    const path = (proof.adminKey ?? proof.byPassword) ? undefined : this.adminPath;
    setCookie(reply, SESSION_COOKIE, token, { maxAge: SESSION_SECONDS, secure: this.isSecure(reply), path });
  }

  private get adminPath(): string {
    return `${this.settings.publicPath}/admin/v1`;
  }

  private callbackUrl(request: FastifyRequest): URL {
    return new URL(`${baseUrlOf(request, this.settings)}/admin/v1/sign-in/oidc/callback`);
  }

  private isSecure({ request }: FastifyReply): boolean {
    return (this.settings.publicUrl ?? request.protocol).startsWith('https');
  }
}
