import { Body, Delete, Get, Param, Put, Query } from '@nestjs/common';
import {
  type Caller,
  type Deletion,
  deletionSchema,
  type List,
  listSchema,
  orView,
  type PageQuery,
  pageQuerySchema,
  registeredServiceSchema,
  type ServiceInput,
  serviceInputSchema,
  serviceNameSchema,
  type ServiceView,
  type UsableService,
  usableServiceSchema,
} from '@sluice/contracts';
import { Services } from '@sluice/workflows';
import { Audited } from '../http/access/audit-trail.js';
import { CurrentCaller } from '../http/access/authentication.js';
import { AdminController, Answers, CallersController } from '../http/openapi.js';

const nameParam = { schema: serviceNameSchema };
const AuditedService = Audited((find, { name = '' }) => find(Services).get(name));

@CallersController('services', 'Workflows')
export class CallersServicesController {
  constructor(private readonly services: Services) {}

  @Get()
  @Answers("List the services that this department's http steps may call", listSchema(usableServiceSchema))
  list(
    @Query({ schema: pageQuerySchema }) query: PageQuery,
    @CurrentCaller() { department }: Caller,
  ): Promise<List<UsableService>> {
    return this.services.listFor(department, query);
  }
}

@AdminController('services', 'workflows')
export class AdminServicesController {
  constructor(private readonly services: Services) {}

  @Put(':name')
  @AuditedService
  @Answers('Register a service that http steps may call, or replace it', registeredServiceSchema)
  put(
    @Param('name', nameParam) name: string,
    @Body({ schema: orView(serviceInputSchema, serviceInputSchema, registeredServiceSchema) }) input: ServiceInput,
  ): Promise<ServiceView> {
    return this.services.put(name, input);
  }

  @Get(':name')
  @Answers("Read a service, without its secret or its headers' values", registeredServiceSchema)
  get(@Param('name', nameParam) name: string): Promise<ServiceView> {
    return this.services.get(name);
  }

  @Delete(':name')
  @AuditedService
  @Answers('Remove a service. Its requests that have not been sent fail', deletionSchema)
  async remove(@Param('name', nameParam) name: string): Promise<Deletion> {
    await this.services.remove(name);
    return { id: name, object: 'service', deleted: true };
  }

  @Get()
  @Answers('List services', listSchema(registeredServiceSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<List<ServiceView>> {
    return this.services.list(query);
  }
}
