import { Injectable } from '@nestjs/common';
import { BudgetDefaults } from '@sluice/budgets';
import { now, type Role, type UserInput, type UserView } from '@sluice/contracts';
import { afterChange, Database } from '@sluice/database';
import { ApiKeys, Directory, type Lapse } from '@sluice/identity';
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

  private async store(spelling: string, input: UserInput, by: Role): Promise<UserView> {
    await this.directory.lockNewUsers();
    const before = await this.directory.findUser(await this.directory.idOf(spelling));
    const user = await this.directory.putUser(spelling, input, by);
    if (input.forget_sign_on) await this.database.prisma.signOnIdentity.deleteMany({ where: { userSlug: user.id } });
    // Also on the way back, since earlier releases archived without it.
    if (before && before.archived !== user.archived) await this.revokeAllOf(user);
    this.noteState(user.id, stateOf(before), stateOf(user));
    return user;
  }

  /**
   * Gives a person the role and the department of their groups, and makes their user if need be. A department that they
   * join is added to `joined`, for `applyDefaults`.
   */
  async grant(
    slug: string,
    name: string | null,
    { role, departments, home }: Grant,
    joined: Set<string>,
  ): Promise<UserView> {
    await this.directory.noteGrant(slug, role, departments);
    await this.endLapse(slug, 'no_role');
    const known = await this.directory.findUser(slug);
    if (known && (known.archived || home === undefined || departments.includes(known.department))) return known;
    const department = home ?? USUAL_DEPARTMENT;
    await this.directory.putDepartment(department, { archived: false });
    const user = await this.store(slug, { department, name: known?.name ?? name }, 'admin');
    joined.add(department);
    if (!known) await this.directory.noteGrant(slug, role, departments);
    return user;
  }

  /** The identity provider no longer vouches for a person. What an admin has decided stays as it is. */
  async lapse(slug: string, lapse: Lapse): Promise<void> {
    const user = await this.directory.findUser(slug);
    if (!user) return;
    // Whoever enables them again does not give them their old role back.
    if (lapse === 'no_role') await this.directory.noteGrant(slug, 'member', []);
    if (user.disabled_by === 'admin' || user.disabled_by === 'directory') return;
    await this.directory.setLapse(slug, lapse);
    this.noteState(slug, stateOf(user), 'disabled');
  }

  async endLapse(slug: string, lapse: Lapse): Promise<void> {
    const user = await this.directory.findUser(slug);
    if (user?.disabled_by !== lapse || user.archived) return;
    await this.directory.setLapse(slug, null);
    this.noteState(slug, 'disabled', 'enabled');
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

  private noteState(user: string, before: string, after: ReturnType<typeof stateOf>): void {
    const at = now().toISOString();
    if (after !== before) afterChange(() => this.log.withdrawal({ kind: `user_${after}`, at, user }));
  }
}
