import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { forbidden, notFound, outranks } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Directory } from '@sluice/identity';
import { type Actor, presentActor } from '../actor.js';
import { ContentAccess } from '../content-access.js';

/** Nobody gets a credential with more rights than the one that they hold. The reach has been checked before. */
@Injectable()
export class KeyRights {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly content: ContentAccess,
    private readonly settings: Settings,
  ) {}

  async assertMayRevoke(user: string, actor: Actor): Promise<void> {
    if (actor.role === 'finance' && user !== actor.user) throw forbidden('Finance can change only their own keys.');
    await this.directory.assertMayManage(user, actor);
  }

  async assertMayChange(user: string, actor: Actor): Promise<void> {
    await this.assertMayRevoke(user, actor);
    this.assertUnrestricted(actor);
  }

  /** Whoever has a key's secret can read its user's answers, and with a managing key can act in their role. */
  async assertMayHoldSecret({ user, manages }: { user: string; manages?: boolean }, actor: Actor): Promise<void> {
    if (actor.role === 'admin') return;
    await this.assertMayChange(user, actor);
    const row = await this.database.prisma.user.findUnique({ where: { slug: user } });
    if (!row) throw notFound('user', user);
    if (user !== actor.user) this.content.assertMayRead(actor, { user, department: row.departmentSlug });
    if (!manages) return;
    if (user !== actor.user) throw forbidden('Only that person or an admin can hold the secret of a managing key.');
    const { role, departments } = presentActor(row, this.settings);
    const isWithin =
      role === 'member' || (role === actor.role && departments.every((one) => actor.departments.includes(one)));
    if (outranks(role, actor.role) || !isWithin)
      throw forbidden(
        `A managing key would carry the role "${role}" that your groups give you. Use single sign-on to make one.`,
      );
  }

  assertUnrestricted({ role, key }: Actor): void {
    if (role === 'admin' || !key?.isRestricted) return;
    throw forbidden(
      'This credential has an expiry, an allow-list or tags, or is a token. Another key would get round that, so do this in the console.',
    );
  }
}
