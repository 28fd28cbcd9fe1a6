import { Get, Param, Post, Req } from '@nestjs/common';
import { erasureSchema, type ErasureView, type Reach, slugSchema } from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { UserErasures } from '@sluice/retention';
import type { FastifyRequest } from 'fastify';
import { CurrentReach } from '../../http/access/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';

const slugParam = { schema: slugSchema };

@AdminController('users/:slug/erasure', 'people and keys')
export class ErasuresController {
  constructor(
    private readonly erasures: UserErasures,
    private readonly directory: Directory,
  ) {}

  @Post()
  @Allow('manager', 'member')
  @Answers("Cancel a user's unfinished work, and erase their prompts, results and files", erasureSchema, 202)
  async request(@Param('slug', slugParam) slug: string, @Req() { actor, reach }: FastifyRequest): Promise<ErasureView> {
    await this.directory.assertExists('user', slug, reach);
    await this.directory.assertMayManage(slug, actor);
    return this.erasures.request(slug, reach);
  }

  @Get()
  @Allow('manager', 'member')
  @Answers('See whether the latest erasure has finished', erasureSchema)
  async get(@Param('slug', slugParam) slug: string, @CurrentReach() reach: Reach): Promise<ErasureView> {
    await this.directory.assertExists('user', slug, reach);
    return this.erasures.get(slug);
  }
}
