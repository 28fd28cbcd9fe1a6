import { Delete, Get, Req, Res } from '@nestjs/common';
import { Sessions } from '@sluice/access';
import { Standings } from '@sluice/budgets';
import { Settings } from '@sluice/config';
import { sessionSchema, type SessionView } from '@sluice/contracts';
import { Directory, Policies } from '@sluice/identity';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { SESSION_COOKIE } from '../../http/access/authentication.js';
import { setCookie } from '../../http/access/cookies.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { cookieIn } from '../../http/requests/request-headers.js';
import { FreeOfContent } from '../../http/access/content-filter.js';
import { Allow } from '../../http/access/roles.js';

@AdminController('session', 'signing in')
export class SessionController {
  constructor(
    private readonly sessions: Sessions,
    private readonly standings: Standings,
    private readonly directory: Directory,
    private readonly policies: Policies,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Allow('finance', 'manager', 'member')
  @Answers('Say who is signed in', sessionSchema)
  async get(@Req() { actor }: FastifyRequest): Promise<SessionView> {
    const { allowsPasswords, mail, publicUrl, publicPath, timeZone } = this.settings;
    const user = await this.directory.findUser(actor.user ?? '');
    return {
      name: actor.name,
      role: actor.role,
      user: actor.user,
      departments: actor.departments,
      csrf_token: actor.csrfToken,
      simulated: this.settings.upstream.simulated,
      managers_read_content: this.policies.managersReadContentIn(user?.department ?? ''),
      allows_passwords: allowsPasswords,
      sends_mail: mail !== undefined,
      public_url: publicUrl === undefined ? null : new URL(publicUrl).origin + publicPath,
      time_zone: timeZone,
      today: this.standings.today().day,
    };
  }

  @Delete()
  @Allow('finance', 'manager', 'member')
  @FreeOfContent()
  @Answers('Sign out', z.object({}))
  async end(@Res({ passthrough: true }) reply: FastifyReply): Promise<object> {
    await this.sessions.end(cookieIn(reply.request, SESSION_COOKIE) ?? '');
    setCookie(reply, SESSION_COOKIE, '', { maxAge: 0 });
    return {};
  }
}
