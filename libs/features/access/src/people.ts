import { Injectable } from '@nestjs/common';
import { BudgetDefaults } from '@sluice/budgets';
import { now, type Role, type UserInput, type UserView } from '@sluice/contracts';
import { afterChange, Database } from '@sluice/database';
import { ApiKeys, Directory, Grants, type Lapse } from '@sluice/identity';
import { JobControl } from '@sluice/jobs';
import { Log } from '@sluice/telemetry';
import type { Grant } from './actor.js';

/** For an admin or finance whose groups name no department. */
const USUAL_DEPARTMENT = 'default';

function stateOf(user: UserView | null): 'archived' | 'disabled' | 'enabled' {
  return user?.archived ? 'archived' : user?.disabled ? 'disabled' : 'enabled';
}

/** The one way in which a user is changed, with all that follows from it. To be called within a change. */
@Injectable()
export class People {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly grants: Grants,
    private readonly keys: ApiKeys,
    private readonly defaults: BudgetDefaults,
    private readonly jobs: JobControl,
    private readonly log: Log,
  ) {}

  async put(spelling: string, input: UserInput, by: Role): Promise<UserView> {
    const user = await this.store(spelling, input, by);
    await this.defaults.applyTo(user.id);
    return user;
  }

  /** Last in a change, since the departments' calls wait from here until the commit. In order, as a claim locks them. */
  async applyDefaults(departments: Set<string>): Promise<void> {
    for (const department of [...departments].sort()) await this.defaults.applyToAllOf(department);
  }

  /** Without the department's default budgets. */
  async store(spelling: string, input: UserInput, by: Role): Promise<UserView> {
    await this.directory.lockNewUsers();
    const before = await this.directory.findUser(await this.directory.idOf(spelling));
    const user = await this.directory.putUser(spelling, input, by);
    if (input.forget_sign_on) {
      await this.database.prisma.signOnIdentity.deleteMany({ where: { userSlug: user.id } });
      // It then no longer counts as a program's.
      if (user.single_sign_on_role === null) await this.grants.give([user.id], user.role, []);
    }
    // Also on the way back, since earlier releases archived without it.
    if (before && before.archived !== user.archived) await this.revokeAllOf(user);
    if (stateOf(before) !== stateOf(user)) this.noteState(user.id, stateOf(user));
    return user;
  }

  /**
   * Gives people the role and the department of their groups, and makes their users if need be. A department that they
   * join is added to `joined`, for `applyDefaults`.
   */
  async grant(
    people: { slug: string; name: string | null }[],
    { role, departments, home }: Grant,
    joined: Set<string>,
  ): Promise<void> {
    const slugs = people.map(({ slug }) => slug);
    const select = { slug: true, departmentSlug: true, archived: true };
    const known = await this.database.prisma.user.findMany({ where: { slug: { in: slugs } }, select });
    const knownSlugs = new Set(known.map(({ slug }) => slug));
    const newcomers = people.filter(({ slug }) => !knownSlugs.has(slug));
    const department = home ?? USUAL_DEPARTMENT;
    const mayStayIn = [department, ...departments];
    const movers = known.filter(
      (one) => home !== undefined && !one.archived && !mayStayIn.includes(one.departmentSlug),
    );
    if (newcomers.length + movers.length > 0) {
      await this.directory.putDepartment(department, { archived: false });
      await this.directory.addUsers(newcomers, department, 'member');
      await this.grants.move(
        movers.map(({ slug }) => slug),
        department,
      );
      joined.add(department);
    }
    await this.grants.give(slugs, role, departments);
    await this.endLapse(slugs, 'no_role');
  }

  /** The identity provider no longer vouches for these people. */
  async lapse(slugs: string[], by: Lapse): Promise<void> {
    // Whoever enables them again does not give them their old role back.
    if (by === 'no_role' && slugs.length > 0) await this.grants.give(slugs, 'member', []);
    for (const user of await this.grants.disable(slugs, by)) this.noteState(user, 'disabled', by);
  }

  async endLapse(slugs: string[], lapse: Lapse): Promise<string[]> {
    const enabled = await this.grants.enable(slugs, lapse);
    for (const user of enabled) this.noteState(user, 'enabled');
    return enabled;
  }

  /** Their batches and runs then end by themselves, since nobody pays for them. */
  private async revokeAllOf({ id: userSlug, archived }: UserView): Promise<void> {
    const { session, invitation } = this.database.prisma;
    await this.keys.revokeAllOf(userSlug, { renewsTrust: !archived });
    await session.deleteMany({ where: { userSlug } });
    await invitation.deleteMany({ where: { userSlug } });
    await afterChange(() =>
      this.jobs.cancelLoneJobsOf(userSlug, 'The job was cancelled, because its user was archived.'),
    );
  }

  private noteState(user: string, state: ReturnType<typeof stateOf>, by?: Lapse): void {
    const at = now().toISOString();
    afterChange(() => this.log.withdrawal({ kind: `user_${state}`, at, user, by }));
  }
}
