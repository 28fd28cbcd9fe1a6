import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { now, nowMs, type Role } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { AdminKeys, generateKey, hashKey } from '@sluice/identity';
import { type Actor, actorOfUser, presentActor } from '../actor.js';

/** A change of someone's groups takes effect at their next sign-in, so a session lasts one working day. */
export const SESSION_SECONDS = 10 * 3600;

/** How someone signed in. With neither, it was by single sign-on. */
export interface Proof {
  adminKey?: string;
  byPassword?: boolean;
}

/** Sessions are looked up for every request, so ending one, or disabling its user, takes effect everywhere at once. */
@Injectable()
export class Sessions {
  constructor(
    private readonly database: Database,
    private readonly adminKeys: AdminKeys,
    private readonly settings: Settings,
  ) {}

  /** Returns the cookie's value, which is stored only as a hash. */
  async begin({ name, role, user, departments }: Actor, { adminKey, byPassword }: Proof): Promise<string> {
    const { session } = this.database.prisma;
    const token = generateKey('');
    await session.deleteMany({ where: { expiresAt: { lt: now() } } });
    await session.create({
      data: {
        ...{ hash: hashKey(token), name, role, userSlug: user, departments, csrfToken: generateKey('') },
        byPassword,
        adminKeyHash: adminKey === undefined ? null : hashKey(adminKey),
        expiresAt: new Date(nowMs() + SESSION_SECONDS * 1000),
      },
    });
    return token;
  }

  async find(token: string): Promise<Actor | undefined> {
    const { prisma } = this.database;
    const row = await prisma.session.findUnique({ where: { hash: hashKey(token), expiresAt: { gt: now() } } });
    if (!row || (row.adminKeyHash !== null && !(await this.adminKeys.hasHash(row.adminKeyHash)))) return undefined;
    const { name, role, userSlug, departments, csrfToken } = row;
    const user = userSlug === null ? null : await prisma.user.findUnique({ where: { slug: userSlug } });
    if (user?.disabled) return undefined;
    if (row.byPassword) return user && this.settings.allowsPasswords ? { ...actorOfUser(user), csrfToken } : undefined;
    // A session of an earlier release has its departments only here.
    const isOld = role === 'manager' && user?.signedInAs === role && user.grantedDepartments.length === 0;
    if (user?.signedInAs && !isOld) return { ...presentActor(user, this.settings), csrfToken };
    return { name, role: role as Role, user: userSlug, departments, csrfToken };
  }

  async end(token: string): Promise<void> {
    await this.database.prisma.session.deleteMany({ where: { hash: hashKey(token) } });
  }
}
