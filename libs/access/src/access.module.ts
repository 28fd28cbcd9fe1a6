import { Module } from '@nestjs/common';
import { BudgetsModule } from '@sluice/budgets';
import { IdentityModule } from '@sluice/identity';
import { AuditLog } from './audit-log.js';
import { Sessions } from './sessions.js';
import { SignInThrottle } from './sign-in-throttle.js';
import { SingleSignOn } from './single-sign-on.js';

const services = [AuditLog, Sessions, SignInThrottle, SingleSignOn];

@Module({ imports: [BudgetsModule, IdentityModule], providers: services, exports: services })
export class AccessModule {}
