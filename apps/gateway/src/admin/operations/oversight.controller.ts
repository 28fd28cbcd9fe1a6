import { Get, Query } from '@nestjs/common';
import { AuditLog, Onboarding } from '@sluice/access';
import { Settings } from '@sluice/config';
import {
  auditEntrySchema,
  type AuditEntryView,
  type AuditQuery,
  auditQuerySchema,
  type List,
  listSchema,
  OPENROUTER,
  setupSchema,
  type SetupView,
  statusSchema,
  type StatusView,
  type UpstreamView,
} from '@sluice/contracts';
import { Fleet } from '@sluice/jobs';
import { MailOutbox } from '@sluice/notify/mail';
import { Routes } from '@sluice/routing';
import { UpstreamKeys } from '@sluice/upstream';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';
import { Report } from '../../http/answers/read-turns.js';

@AdminController('', 'oversight')
export class OversightController {
  constructor(
    private readonly fleet: Fleet,
    private readonly routes: Routes,
    private readonly audit: AuditLog,
    private readonly mail: MailOutbox,
    private readonly onboarding: Onboarding,
    private readonly upstreams: UpstreamKeys,
    private readonly settings: Settings,
  ) {}

  @Get('status')
  @Allow('finance')
  @Answers('List the live workers, and count what needs attention', statusSchema)
  async status(): Promise<StatusView> {
    const retired = this.routes.all().filter((route) => route.retired_models.length > 0);
    return {
      object: 'status',
      ...(await this.fleet.status()),
      failing_mail: await this.mail.countFailing(),
      routes_with_retired_models: retired.map(({ id }) => id),
    };
  }

  @Get('setup')
  @Answers('Say which of the first steps have been taken', setupSchema)
  async setup(): Promise<SetupView> {
    const canCall = ({ id, has_environment_key: hasKey, keys }: UpstreamView): boolean =>
      id !== OPENROUTER || hasKey || keys.length > 0;
    return this.onboarding.setup(!this.settings.upstream.simulated && (await this.upstreams.list()).data.some(canCall));
  }

  @Get('audit-log')
  @Report()
  @Answers('List changes and looks at prompts, newest first', listSchema(auditEntrySchema))
  list(@Query({ schema: auditQuerySchema }) query: AuditQuery): Promise<List<AuditEntryView>> {
    return this.audit.list(query);
  }
}
