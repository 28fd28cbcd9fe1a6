import { Body, Controller, Delete, Get, Param, Post, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Logins } from '@sluice/access';
import { Settings } from '@sluice/config';
import {
  type LoginRequest,
  loginRequestSchema,
  type LoginSecret,
  loginSecretSchema,
  type LoginToken,
  loginTokenSchema,
  type NewLogin,
  newLoginSchema,
  pendingLoginSchema,
  type PendingLoginView,
} from '@sluice/contracts';
import { TokenKeys } from '@sluice/identity';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Allow } from '../../http/access/roles.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { baseUrlOf } from '../../http/paths.js';

const secretBody = { schema: loginSecretSchema };

/** For the command, which has no key yet. */
@ApiTags('Admin: signing in')
@Controller('admin/v1/sign-in')
export class CommandLoginController {
  constructor(
    private readonly logins: Logins,
    private readonly keys: TokenKeys,
    private readonly settings: Settings,
  ) {}

  @Post('login')
  @Answers('Ask for a login, which a person then approves in the console', newLoginSchema, 201)
  begin(@Body({ schema: loginRequestSchema }) request: LoginRequest, @Req() http: FastifyRequest): Promise<NewLogin> {
    return this.logins.begin(request, http.ip, baseUrlOf(http, this.settings));
  }

  @Post('token')
  @Answers("Exchange an approved login's secret for a token that lasts an hour", loginTokenSchema)
  token(@Body(secretBody) input: LoginSecret): Promise<LoginToken> {
    return this.logins.token(input);
  }

  @Post('logout')
  @Answers('End a login, and its tokens', z.object({}))
  async end(@Body(secretBody) { secret }: LoginSecret): Promise<object> {
    await this.keys.endLogin(secret);
    return {};
  }
}

@AdminController('logins/:code', 'signing in')
export class LoginsController {
  constructor(private readonly logins: Logins) {}

  @Get()
  @Allow('finance', 'manager', 'member')
  @Answers('Read what a login asks for', pendingLoginSchema)
  get(@Param('code') code: string): Promise<PendingLoginView> {
    return this.logins.get(code);
  }

  @Post('approve')
  @Allow('finance', 'manager', 'member')
  @Answers('Let it call as you', pendingLoginSchema)
  approve(@Param('code') code: string, @Req() { actor }: FastifyRequest): Promise<PendingLoginView> {
    return this.logins.approve(code, actor);
  }

  @Delete()
  @Allow('finance', 'manager', 'member')
  @Answers('Decline it', pendingLoginSchema)
  decline(@Param('code') code: string): Promise<PendingLoginView> {
    return this.logins.decline(code);
  }
}
