import { Body, Get, Post, Req } from '@nestjs/common';
import { type Application, applicationSchema, planSchema, type PlanView, settingsFileSchema } from '@sluice/contracts';
import { SettingsFile } from '@sluice/settings-file';
import type { FastifyRequest } from 'fastify';
import { ChangesNothing } from '../../http/access/audit-trail.js';
import { Report } from '../../http/answers/read-turns.js';
import { AdminController, Answers } from '../../http/openapi.js';

const body = { schema: applicationSchema };

@AdminController('settings', 'settings as a file')
export class SettingsController {
  constructor(private readonly file: SettingsFile) {}

  @Get()
  @Report()
  @Answers("Export departments, programs' users, limits, routes, templates and workflows", settingsFileSchema)
  export(): Promise<object> {
    return this.file.export();
  }

  @Post('plan')
  @ChangesNothing()
  @Answers('Check such a file, and say what it would change', planSchema)
  plan(@Body(body) application: Application, @Req() { actor }: FastifyRequest): Promise<PlanView> {
    return this.file.plan(application, actor);
  }

  @Post('apply')
  @Answers('Make all of those changes, or none', planSchema)
  apply(@Body(body) application: Application, @Req() { actor }: FastifyRequest): Promise<PlanView> {
    return this.file.apply(application, actor);
  }
}
