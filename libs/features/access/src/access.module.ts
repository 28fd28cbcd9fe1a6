import { Module } from '@nestjs/common';
import { BudgetsModule } from '@sluice/budgets';
import { IdentityModule } from '@sluice/identity';
import { MailModule } from '@sluice/notify/mail';
import { JobsModule } from '@sluice/jobs';
import { AuditLog } from './audit/audit-log.js';
import { ContentAccess } from './content-access.js';
import { Onboarding } from './onboarding/onboarding.js';
import { Passwords } from './sign-in/passwords.js';
import { Sessions } from './sign-in/sessions.js';
import { SignInThrottle } from './sign-in/sign-in-throttle.js';
import { SingleSignOn } from './sign-in/single-sign-on.js';
import { BudgetRights } from './budget-rights.js';
import { People } from './people.js';
import { IssuerKeys } from './credentials/issuer-keys.js';
import { KeyRights } from './credentials/key-rights.js';
import { Logins } from './credentials/logins.js';
import { TrustedTokens } from './credentials/trusted-tokens.js';
import { Provisioning } from './scim/provisioning.js';
import { ScimGroups } from './scim/scim-groups.js';
import { ScimUsers } from './scim/scim-users.js';
import { Admission } from './sign-in/admission.js';
import { LibraryRights } from './library-rights.js';
import { KeptAnswers } from './kept-answers.js';

const services = [
  BudgetRights,
  LibraryRights,
  People,
  IssuerKeys,
  KeyRights,
  Logins,
  TrustedTokens,
  Provisioning,
  ScimGroups,
  ScimUsers,
  Admission,
  AuditLog,
  ContentAccess,
  KeptAnswers,
  Onboarding,
  Passwords,
  Sessions,
  SignInThrottle,
  SingleSignOn,
];

@Module({ imports: [BudgetsModule, IdentityModule, JobsModule, MailModule], providers: services, exports: services })
export class AccessModule {}
