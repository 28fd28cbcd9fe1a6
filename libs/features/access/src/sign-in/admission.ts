import { Injectable } from '@nestjs/common';
import type { OidcSettings } from '@sluice/config';
import { ApiError, asObject, fault, isMailAddress, type JsonObject, slugSchema, toLabel } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Directory, Grants } from '@sluice/identity';
import { Log } from '@sluice/telemetry';
import { type Actor, grantFor } from '../actor.js';
import { AuditLog } from '../audit/audit-log.js';
import { People } from '../people.js';
import { Provisioning } from '../scim/provisioning.js';

const REFUSALS = {
  no_identity: 'The provider gave no verified, usable name in the claim that user_claim names.',
  other_identity:
    'This user belongs to a program, or to another account at the provider. An admin can undo that with forget_sign_on.',
  too_many_groups:
    'The provider left out the groups, since there are too many. Have it send only those assigned to Sluice.',
  no_groups: 'The provider sent no groups in the claim that groups_claim names.',
  no_role: 'None of the groups has a role in oidc.groups.',
  user_disabled: 'The user is disabled.',
};

interface Verdict {
  actor?: Actor;
  refusal?: keyof typeof REFUSALS;
  user?: string;
  groups?: unknown[];
}

function nameIn(claims: JsonObject, { user_claim: claim }: OidcSettings): string | undefined {
  return claim === 'email' && String(claims.email_verified) === 'false'
    ? undefined
    : slugSchema.safeParse(claims[claim]).data;
}

/** Decides who a provider's claims stand for, and whether they may come in. */
@Injectable()
export class Admission {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly grants: Grants,
    private readonly people: People,
    private readonly provisioning: Provisioning,
    private readonly audit: AuditLog,
    private readonly log: Log,
  ) {}

  async admit(claims: JsonObject, options: OidcSettings, address: string): Promise<Actor> {
    // A refusal is thrown only after the commit, since it may have disabled someone.
    const {
      actor,
      refusal = 'no_identity',
      user,
      groups,
    } = await this.database.change(() => this.judge(claims, options, address));
    if (actor) return actor;
    const sent = groups?.slice(0, 50).map(toLabel).join(', ');
    this.log.warn('A single sign-on was refused', { reason: REFUSALS[refusal], user, groups: sent });
    throw new ApiError(fault(403, refusal, REFUSALS[refusal]));
  }

  private async judge(claims: JsonObject, options: OidcSettings, address: string): Promise<Verdict> {
    const { signOnIdentity } = this.database.prisma;
    const identity = { issuer: String(claims.iss), subject: String(claims.sub) };
    await this.directory.lockNewUsers();
    const tied = await signOnIdentity.findUnique({ where: { issuer_subject: identity } });
    const named = nameIn(claims, options);
    const user =
      tied?.userSlug ?? (named && ((await this.provisioning.userAt(named)) ?? (await this.directory.idOf(named))));
    if (!user) return { refusal: 'no_identity' };
    if (!tied && (await this.isAnothers(user, named ?? '', identity.issuer)))
      return { refusal: 'other_identity', user };
    if (tied && named) await this.provisioning.relink(named, user);

    const listed = await this.provisioning.entryOf(user);
    if (listed?.isActive === false) {
      await this.people.lapse([user], 'directory');
      return { refusal: 'user_disabled', user };
    }
    // The token is the latest word, and the directory may have stopped sending.
    const sent = options.groups_claim.flatMap((name) => claims[name] ?? []);
    const groups = sent.length > 0 ? sent : (listed?.groups ?? []);
    const grant = grantFor(groups, options.groups);
    if (!grant) {
      // Entra's way of saying that the list was too long. It proves nothing about the person.
      if ('groups' in asObject(claims._claim_names)) return { refusal: 'too_many_groups', user };
      await this.disable(user, address);
      const hasClaim = options.groups_claim.some((name) => name in claims);
      return { refusal: hasClaim || groups.length > 0 ? 'no_role' : 'no_groups', user, groups };
    }
    const joined = new Set<string>();
    await this.people.grant([{ slug: user, name: toLabel(claims.name) }], grant, joined);
    await this.people.applyDefaults(joined);
    if ((await this.directory.user(user)).disabled) return { refusal: 'user_disabled', user };
    const values = { ...identity, userSlug: user, address: (named ?? user).toLowerCase() };
    await signOnIdentity.upsert({ where: { issuer_subject: identity }, create: values, update: values });
    await this.grants.noteSignIn(user);
    return { actor: { name: user, role: grant.role, user, departments: grant.departments, csrfToken: null } };
  }

  /** Whether a user is tied to another account, is listed under another address, or is a program's. */
  private async isAnothers(userSlug: string, named: string, issuer: string): Promise<boolean> {
    const { signOnIdentity, scimUser, user } = this.database.prisma;
    if ((await signOnIdentity.count({ where: { userSlug, issuer } })) > 0) return true;
    const listed = await scimUser.findUnique({ where: { userSlug } });
    if (listed) return listed.address !== named.toLowerCase();
    const isProgram = { slug: userSlug, signedInAs: null, passwordHash: null, keys: { some: {} } };
    return !isMailAddress(userSlug) && (await user.count({ where: isProgram })) > 0;
  }

  /** Someone who was let in by a password alone has only tried the wrong door. */
  private async disable(slug: string, address: string): Promise<void> {
    const before = await this.directory.findUser(slug);
    if (!before || (before.has_password && before.single_sign_on_role === null)) return;
    await this.people.lapse([slug], 'no_role');
    if (before.disabled) return;
    const event = { address, action: 'PUT', target: `users/${slug}`, before, after: await this.directory.user(slug) };
    await this.audit.record({ name: 'single sign-on', role: 'admin' }, event);
  }
}
