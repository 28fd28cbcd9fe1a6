import { Injectable } from '@nestjs/common';
import { now, type Role } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Policies } from './policies.js';

/** Why the identity provider has had a user disabled. */
export type Lapse = 'no_role' | 'directory';

/** What the identity provider decides about users. Each method takes many, since a group can have thousands. */
@Injectable()
export class Grants {
  constructor(
    private readonly database: Database,
    private readonly policies: Policies,
  ) {}

  /** A manager cannot lock out someone who proves to be more than a member, by disabling them before their first sign-in. */
  async give(slugs: string[], role: Role, departments: string[]): Promise<void> {
    const { user } = this.database.prisma;
    const slug = { in: slugs };
    if (role !== 'member') {
      const where = { slug, disabledBy: 'manager', signedInAs: null };
      await user.updateMany({ where, data: { disabled: false, disabledBy: null } });
    }
    await user.updateMany({ where: { slug }, data: { signedInAs: role, grantedDepartments: departments } });
    await this.policies.changed();
  }

  async move(slugs: string[], departmentSlug: string): Promise<void> {
    await this.database.prisma.user.updateMany({ where: { slug: { in: slugs } }, data: { departmentSlug } });
    await this.policies.changed();
  }

  async noteSignIn(slug: string): Promise<void> {
    await this.database.prisma.user.updateMany({ where: { slug }, data: { signedInAt: now() } });
  }

  /** What an admin or the directory has decided stays as it is. Returns the users that were changed. */
  disable(slugs: string[], lapse: Lapse): Promise<string[]> {
    const OR = [{ disabledBy: null }, { disabledBy: { notIn: ['admin', 'directory', lapse] } }];
    return this.change(slugs, { OR }, lapse);
  }

  /** Only those who were disabled for this reason. Returns them. */
  enable(slugs: string[], lapse: Lapse): Promise<string[]> {
    return this.change(slugs, { disabledBy: lapse, archived: false }, null);
  }

  private async change(slugs: string[], where: object, disabledBy: Lapse | null): Promise<string[]> {
    if (slugs.length === 0) return [];
    const rows = await this.database.prisma.user.updateManyAndReturn({
      where: { slug: { in: slugs }, ...where },
      data: { disabled: disabledBy !== null, disabledBy },
      select: { slug: true },
    });
    if (rows.length > 0) await this.policies.changed();
    return rows.map(({ slug }) => slug);
  }
}
