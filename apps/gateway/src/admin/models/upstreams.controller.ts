import { Body, Delete, Get, Param, Put } from '@nestjs/common';
import {
  type List,
  listSchema,
  outageSchema,
  type OutageView,
  slugSchema,
  type UpstreamKeyInput,
  upstreamKeyInputSchema,
  upstreamSchema,
  type UpstreamView,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { Outages } from '@sluice/throttling';
import { UpstreamKeys } from '@sluice/upstream';
import { AdminController, Answers } from '../../http/openapi.js';
import { Audited } from '../../http/audit-trail.js';
import { Allow } from '../../http/roles.js';

const slugParam = { schema: slugSchema };
const keyBody = { schema: upstreamKeyInputSchema };
const AuditedUpstream = Audited((find, { name = '' }) => find(UpstreamKeys).get(name));

@AdminController('', 'upstreams')
export class UpstreamsController {
  constructor(
    private readonly keys: UpstreamKeys,
    private readonly outages: Outages,
    private readonly directory: Directory,
  ) {}

  @Get('upstreams')
  @Answers('List upstreams, and the ends of their stored keys', listSchema(upstreamSchema))
  list(): Promise<List<UpstreamView>> {
    return this.keys.list();
  }

  @Get('outages')
  @Allow('finance')
  @Answers('List the upstreams, accounts and models whose work is paused', listSchema(outageSchema))
  listOutages(): Promise<List<OutageView>> {
    return this.outages.list();
  }

  @Put('upstreams/:name/key')
  @AuditedUpstream
  @Answers("Set or rotate an upstream's key. It replaces the environment's", upstreamSchema)
  putKey(@Param('name') name: string, @Body(keyBody) { key }: UpstreamKeyInput): Promise<UpstreamView> {
    return this.keys.put(name, '', key);
  }

  @Delete('upstreams/:name/key')
  @AuditedUpstream
  @Answers("Go back to the environment's key", upstreamSchema)
  removeKey(@Param('name') name: string): Promise<UpstreamView> {
    return this.keys.put(name, '', undefined);
  }

  @Put('upstreams/:name/keys/:department')
  @AuditedUpstream
  @Answers("Set or rotate a department's own key", upstreamSchema)
  async putOwnKey(
    @Param('name') name: string,
    @Param('department', slugParam) department: string,
    @Body(keyBody) { key }: UpstreamKeyInput,
  ): Promise<UpstreamView> {
    await this.directory.department(department);
    return this.keys.put(name, department, key);
  }

  @Delete('upstreams/:name/keys/:department')
  @AuditedUpstream
  @Answers("Remove a department's own key", upstreamSchema)
  removeOwnKey(@Param('name') name: string, @Param('department', slugParam) department: string): Promise<UpstreamView> {
    return this.keys.put(name, department, undefined);
  }
}
