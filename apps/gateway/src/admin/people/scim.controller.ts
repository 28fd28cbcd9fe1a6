import {
  applyDecorators,
  Body,
  Controller,
  Delete,
  Get,
  Header,
  Inject,
  Injectable,
  Param,
  Patch,
  Post,
  Put,
  Query,
  Req,
  UseGuards,
} from '@nestjs/common';
import { ApiBearerAuth, ApiBody, ApiTags } from '@nestjs/swagger';
import { AuditLog, SCIM_DESCRIPTION, ScimGroups, type ScimQuery, scimQuerySchema, ScimUsers } from '@sluice/access';
import type { JsonObject } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Directory } from '@sluice/identity';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { RoleGuard } from '../../http/access/roles.js';
import { Answers } from '../../http/openapi.js';

const query = { schema: scimQuerySchema };
const TakesJson = ApiBody({ schema: { type: 'object' } });

function ScimController(path: string): ClassDecorator {
  return applyDecorators(
    Controller(`scim/v2/${path}`),
    ApiTags('Admin: SCIM'),
    ApiBearerAuth('admin'),
    UseGuards(RoleGuard),
  );
}

function Scim(summary: string, status = 200): MethodDecorator {
  return applyDecorators(Answers(summary, z.looseObject({}), status), Header('content-type', 'application/scim+json'));
}

/** An entry can never be erased, so it keeps only what decides access, and not a person's phone number or address. */
function audited({ id, userName, displayName, active, members }: JsonObject): object {
  return { id, name: userName ?? displayName, active, members: Array.isArray(members) ? members.length : undefined };
}

@Injectable()
abstract class ResourceController {
  protected abstract readonly resources: ScimUsers | ScimGroups;

  constructor(
    private readonly audit: AuditLog,
    private readonly database: Database,
    private readonly directory: Directory,
  ) {}

  @Get()
  @Scim('List or find')
  list(@Query(query) page: ScimQuery): Promise<object> {
    return this.resources.list(page);
  }

  @Get(':id')
  @Scim('Read')
  get(@Param('id') id: string, @Query(query) page: ScimQuery): Promise<object> {
    return this.resources.get(id, page);
  }

  @Post()
  @TakesJson
  @Scim('Create', 201)
  create(@Body() body: unknown, @Req() http: FastifyRequest): Promise<object> {
    return this.change(http, undefined, () => this.resources.create(body));
  }

  @Put(':id')
  @TakesJson
  @Scim('Replace')
  replace(@Param('id') id: string, @Body() body: unknown, @Req() http: FastifyRequest): Promise<object> {
    return this.change(http, id, () => this.resources.replace(id, body));
  }

  @Patch(':id')
  @TakesJson
  @Scim('Change')
  patch(@Param('id') id: string, @Body() body: unknown, @Req() http: FastifyRequest): Promise<object> {
    return this.change(http, id, () => this.resources.patch(id, body));
  }

  @Delete(':id')
  @Scim('Remove', 204)
  async remove(@Param('id') id: string, @Req() http: FastifyRequest): Promise<void> {
    await this.change(http, id, () => this.resources.remove(id).then(() => ({})));
  }

  /** One at a time, since each reads what it then writes. */
  private change(
    { actor, ip, method, url }: FastifyRequest,
    id: string | undefined,
    work: () => Promise<JsonObject>,
  ): Promise<object> {
    return this.database.change(async () => {
      await this.directory.lockNewUsers();
      const before = id === undefined ? undefined : await this.resources.get(id);
      const after = await work();
      const { userName, displayName } = { ...before, ...after };
      const target = `scim/${url.split(/[/?]/)[3] ?? ''}/${String(userName ?? displayName)}`;
      await this.audit.record(actor, {
        address: ip,
        action: method,
        target,
        before: before && audited(before),
        after: audited(after),
      });
      return after;
    });
  }
}

@ScimController('Users')
export class ScimUsersController extends ResourceController {
  @Inject(ScimUsers) protected readonly resources!: ScimUsers;
}

@ScimController('Groups')
export class ScimGroupsController extends ResourceController {
  @Inject(ScimGroups) protected readonly resources!: ScimGroups;
}

@ScimController('')
export class ScimDescriptionController {
  @Get('ServiceProviderConfig')
  @Scim('Say what this server supports')
  config(): object {
    return SCIM_DESCRIPTION.config;
  }

  @Get('ResourceTypes')
  @Scim('List the kinds of resource')
  resourceTypes(): object {
    return SCIM_DESCRIPTION.resourceTypes;
  }

  @Get('Schemas')
  @Scim('List the attributes that Sluice acts on')
  schemas(): object {
    return SCIM_DESCRIPTION.schemas;
  }
}
