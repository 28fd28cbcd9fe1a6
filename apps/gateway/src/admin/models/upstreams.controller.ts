import { Body, Delete, Get, Param, Post, Put, Req, UseGuards } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  type KeySignIn,
  type KeySignInEnd,
  keySignInEndSchema,
  keySignInSchema,
  type KeySignInStart,
  keySignInStartSchema,
  type List,
  listSchema,
  OPENROUTER,
  outageSchema,
  type OutageView,
  slugSchema,
  type UpstreamKeyInput,
  upstreamKeyInputSchema,
  upstreamSchema,
  type UpstreamView,
  withWarnings,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { Outages } from '@sluice/jobs/throttling';
import { OpenRouterSignIn, UpstreamKeys } from '@sluice/upstream';
import type { FastifyRequest } from 'fastify';
import { Audited, ChangesNothing } from '../../http/access/audit-trail.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { baseUrlOf } from '../../http/paths.js';
import { Allow } from '../../http/access/roles.js';
import { keyWarningsOf, UpstreamKeyCheck } from './upstream-key-check.js';

const slugParam = { schema: slugSchema };
const keyBody = { schema: upstreamKeyInputSchema };
const AuditedUpstream = Audited(
  (find, { name = '' }) => find(UpstreamKeys).get(name),
  ({ keys }, { department = null }) => keys.some((key) => key.department === department),
);

@AdminController('', 'upstreams')
export class UpstreamsController {
  constructor(
    private readonly keys: UpstreamKeys,
    private readonly outages: Outages,
    private readonly directory: Directory,
    private readonly signIn: OpenRouterSignIn,
    private readonly settings: Settings,
  ) {}

  @Get('upstreams')
  @Answers('List upstreams, and the ends of their stored keys', listSchema(upstreamSchema))
  list(): Promise<List<UpstreamView>> {
    return this.keys.list();
  }

  @Get('upstreams/:name')
  @Answers('Read an upstream', upstreamSchema)
  get(@Param('name') name: string): Promise<UpstreamView> {
    return this.keys.get(name);
  }

  @Get('outages')
  @Allow('finance')
  @Answers('List the upstreams, accounts and models whose work is paused', listSchema(outageSchema))
  listOutages(): Promise<List<OutageView>> {
    return this.outages.list();
  }

  @Post('upstreams/openrouter/sign-in')
  @ChangesNothing()
  @Answers("Begin to get a key by OpenRouter's sign-in", keySignInStartSchema)
  async beginSignIn(
    @Body({ schema: keySignInSchema }) { department }: KeySignIn,
    @Req() http: FastifyRequest,
  ): Promise<KeySignInStart> {
    if (department !== undefined) await this.directory.department(department, 'department');
    return this.signIn.begin(department ?? '', `${baseUrlOf(http, this.settings)}/console/upstreams`);
  }

  @Post('upstreams/openrouter/sign-in/finish')
  @Audited((find) => find(UpstreamKeys).get(OPENROUTER))
  @Answers('Exchange the code for a key, and store that', upstreamSchema)
  finishSignIn(@Body({ schema: keySignInEndSchema }) end: KeySignInEnd): Promise<UpstreamView> {
    return this.signIn.finish(end);
  }

  @Put('upstreams/:name/key')
  @UseGuards(UpstreamKeyCheck)
  @AuditedUpstream
  @Answers("Set or rotate an upstream's key. It replaces the environment's", upstreamSchema)
  async putKey(
    @Param('name') name: string,
    @Body(keyBody) { key }: UpstreamKeyInput,
    @Req() http: FastifyRequest,
  ): Promise<UpstreamView> {
    return withWarnings(await this.keys.put(name, '', key), keyWarningsOf(http));
  }

  @Delete('upstreams/:name/key')
  @AuditedUpstream
  @Answers("Go back to the environment's key", upstreamSchema)
  removeKey(@Param('name') name: string): Promise<UpstreamView> {
    return this.keys.put(name, '', undefined);
  }

  @Put('upstreams/:name/keys/:department')
  @UseGuards(UpstreamKeyCheck)
  @AuditedUpstream
  @Answers("Set or rotate a department's own key", upstreamSchema)
  async putOwnKey(
    @Param('name') name: string,
    @Param('department', slugParam) department: string,
    @Body(keyBody) { key }: UpstreamKeyInput,
    @Req() http: FastifyRequest,
  ): Promise<UpstreamView> {
    await this.directory.department(department);
    return withWarnings(await this.keys.put(name, department, key), keyWarningsOf(http));
  }

  @Delete('upstreams/:name/keys/:department')
  @AuditedUpstream
  @Answers("Remove a department's own key", upstreamSchema)
  removeOwnKey(@Param('name') name: string, @Param('department', slugParam) department: string): Promise<UpstreamView> {
    return this.keys.put(name, department, undefined);
  }
}
