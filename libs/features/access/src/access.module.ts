import { Module } from '@nestjs/common';
import { BudgetsModule } from '@sluice/budgets';
import { IdentityModule } from '@sluice/identity';
import { MailModule } from '@sluice/notify/mail';
import { AuditLog } from './audit-log.js';
import { ContentAccess } from './content-access.js';
import { Onboarding } from './onboarding/onboarding.js';
import { Passwords } from './sign-in/passwords.js';
import { Sessions } from './sign-in/sessions.js';
import { SignInThrottle } from './sign-in/sign-in-throttle.js';
import { SingleSignOn } from './sign-in/single-sign-on.js';

const services = [AuditLog, ContentAccess, Onboarding, Passwords, Sessions, SignInThrottle, SingleSignOn];

@Module({ imports: [BudgetsModule, IdentityModule, MailModule], providers: services, exports: services })
export class AccessModule {}
