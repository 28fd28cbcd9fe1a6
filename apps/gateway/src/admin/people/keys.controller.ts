import { Body, Delete, Get, Param, Patch, Post, Query, Req } from '@nestjs/common';
import { KeyRights } from '@sluice/access';
import {
  type KeyChange,
  keyChangeSchema,
  type KeyInput,
  keyInputSchema,
  type KeyQuery,
  keyQuerySchema,
  type KeyRotation,
  keyRotationSchema,
  keySchema,
  type KeyView,
  type List,
  listSchema,
  newKeySchema,
  type NewKeyView,
  type Reach,
  slugSchema,
} from '@sluice/contracts';
import { ApiKeys, Directory } from '@sluice/identity';
import { ModelSearch } from '@sluice/routing';
import type { FastifyRequest } from 'fastify';
import { Audited } from '../../http/access/audit-trail.js';
import { CurrentReach } from '../../http/access/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';

const idParam = { schema: slugSchema };
const AuditedKey = Audited((find, { id = '' }) => find(ApiKeys).get(id));

@AdminController('keys', 'people and keys')
export class KeysController {
  constructor(
    private readonly keys: ApiKeys,
    private readonly directory: Directory,
    private readonly rights: KeyRights,
    private readonly models: ModelSearch,
  ) {}

  @Post()
  @Allow('finance', 'manager', 'member')
  @Answers('Make a key for a user. It is shown only in this answer', newKeySchema, 201)
  async create(
    @Body({ schema: keyInputSchema }) input: KeyInput,
    @Req() { actor, reach }: FastifyRequest,
  ): Promise<NewKeyView> {
    await this.directory.assertExists('user', input.user, reach);
    await this.rights.assertMayHoldSecret(input, actor);
    return this.withWarnings(await this.keys.create(input, actor.role));
  }

  @Get()
  @Allow('finance', 'manager', 'member')
  @Answers('List keys', listSchema(keySchema))
  list(@Query({ schema: keyQuerySchema }) query: KeyQuery, @CurrentReach() reach: Reach): Promise<List<KeyView>> {
    return this.keys.list(query, reach);
  }

  @Get(':id')
  @Allow('finance', 'manager', 'member')
  @Answers('Read a key, without its secret', keySchema)
  get(@Param('id', idParam) id: string, @CurrentReach() reach: Reach): Promise<KeyView> {
    return this.find(id, reach);
  }

  @Patch(':id')
  @Allow('manager')
  @AuditedKey
  @Answers("Change a key's name, expiry or allow-list", keySchema)
  async change(
    @Param('id', idParam) id: string,
    @Body({ schema: keyChangeSchema }) change: KeyChange,
    @Req() http: FastifyRequest,
  ): Promise<KeyView> {
    await this.rights.assertMayChange((await this.find(id, http.reach)).user, http.actor);
    return this.withWarnings(await this.keys.change(id, change));
  }

  @Post(':id/rotate')
  @Allow('finance', 'manager', 'member')
  @AuditedKey
  @Answers('Give a key a new secret. It keeps its id, budgets and limits', newKeySchema)
  async rotate(
    @Param('id', idParam) id: string,
    @Body({ schema: keyRotationSchema }) rotation: KeyRotation,
    @Req() http: FastifyRequest,
  ): Promise<NewKeyView> {
    await this.rights.assertMayHoldSecret(await this.find(id, http.reach), http.actor);
    return this.keys.rotate(id, rotation, http.actor.role);
  }

  @Delete(':id')
  @Allow('finance', 'manager', 'member')
  @AuditedKey
  @Answers('Revoke a key', keySchema)
  async revoke(@Param('id', idParam) id: string, @Req() http: FastifyRequest): Promise<KeyView> {
    await this.rights.assertMayRevoke((await this.find(id, http.reach)).user, http.actor);
    return this.keys.revoke(id);
  }

  private withWarnings<View extends KeyView>(key: View): View {
    return key.allowed_models ? { ...key, warnings: this.models.warningsFor(key.allowed_models) } : key;
  }

  private async find(id: string, reach: Reach): Promise<KeyView> {
    await this.directory.assertExists('key', id, reach);
    return this.keys.get(id);
  }
}
