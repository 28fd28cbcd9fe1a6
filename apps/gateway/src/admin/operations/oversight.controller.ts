import { Get, Query } from '@nestjs/common';
import { AuditLog } from '@sluice/access';
import {
  auditEntrySchema,
  type AuditEntryView,
  type AuditQuery,
  auditQuerySchema,
  type List,
  listSchema,
  statusSchema,
  type StatusView,
} from '@sluice/contracts';
import { Fleet } from '@sluice/jobs';
import { Routes } from '@sluice/routing';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/roles.js';

@AdminController('', 'oversight')
export class OversightController {
  constructor(
    private readonly fleet: Fleet,
    private readonly routes: Routes,
    private readonly audit: AuditLog,
  ) {}

  @Get('status')
  @Allow('finance')
  @Answers('List the live workers, and count what needs attention', statusSchema)
  async status(): Promise<StatusView> {
    const retired = this.routes.all().filter((route) => route.retired_models.length > 0);
    return {
      object: 'status',
      ...(await this.fleet.status()),
      routes_with_retired_models: retired.map(({ id }) => id),
    };
  }

  @Get('audit-log')
  @Answers('List changes and looks at prompts, newest first', listSchema(auditEntrySchema))
  list(@Query({ schema: auditQuerySchema }) query: AuditQuery): Promise<List<AuditEntryView>> {
    return this.audit.list(query);
  }
}
