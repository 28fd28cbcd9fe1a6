import { Injectable } from '@nestjs/common';
import { Budgets } from '@sluice/budgets';
import {
  type BudgetAddress,
  type BudgetInput,
  type BudgetView,
  conflict,
  type DefaultAddress,
  EACH_VALUE,
  forbidden,
  type Nanos,
  parseTagSubject,
  parseUsd,
  type Reach,
  SESSION_TAG,
  tagSubject,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { ApiKeys, Directory } from '@sluice/identity';
import type { Actor } from './actor.js';

const MAX_OWN_BUDGETS = 1000;

const RANDOM_ID = /[\da-f]{8}(-[\da-f]{4}){3}|[a-z\d]{20}/i;

const FIND_OTHERS_USE = statement<object>(
  'find_others_in_session',
  `WITH tagged AS MATERIALIZED (
     SELECT department, user_slug FROM ended_jobs WHERE tags IS NOT NULL AND tag_hashes(tags) @> tag_hashes($tags::text)
   )
   SELECT user_slug FROM tagged WHERE department = $department AND user_slug <> $user LIMIT 1`,
);

interface Asker {
  actor: Actor;
  reach: Reach;
}

function isLooser(input: BudgetInput | undefined, current: BudgetView | undefined): boolean {
  if (!input) return true;
  const isSoftened = input.enforcement === 'alert' && current?.enforcement === 'hard';
  return isSoftened || input.limit_usd > (parseUsd(current?.base_limit_usd) ?? input.limit_usd);
}

/** Managers and members may tighten what binds them, and loosen only what they have set themselves. */
@Injectable()
export class BudgetRights {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly keys: ApiKeys,
    private readonly budgets: Budgets,
  ) {}

  async assertMayRead(address: BudgetAddress, { actor, reach }: Asker): Promise<void> {
    if (!(await this.isOwnSession(address, actor)))
      await this.directory.assertExists(address.scope, address.subject, reach);
  }

  /** `input` is undefined for any change but a new limit. Returns the user, if the budget is to be theirs to undo. */
  async assertMayChange(address: BudgetAddress, asker: Asker, input?: BudgetInput): Promise<string | undefined> {
    await this.assertMayRead(address, asker);
    const { role, user } = asker.actor;
    if (role === 'admin' || role === 'finance') return undefined;
    const { scope, subject } = address;
    const owner = scope === 'key' ? (await this.keys.get(subject)).user : scope === 'user' ? subject : undefined;
    if (role === 'manager' && scope !== 'department' && owner !== user) return undefined;
    if (role === 'member' && scope === 'user')
      throw forbidden("You can limit your own keys and sessions. Your personal limit is your manager's to set.");

    const current = await this.find(address);
    const row = await this.database.prisma.budget.findUnique({ where: { scope_subject_period: address } });
    const isTheirs = scope !== 'department' && user !== null && (current ? row?.setBy === user : true);
    const tag = scope === 'tag' && input ? parseTagSubject(subject) : undefined;
    // A value's own budget replaces the one for each value.
    const ofEach = tag && (await this.find({ ...address, subject: tagSubject({ ...tag, value: EACH_VALUE }) }));
    if (isLooser(input, current) && scope === 'department')
      throw forbidden("A manager can lower the department's limit, but not raise, soften or remove it.");
    if ((!isTheirs && isLooser(input, current)) || (ofEach && isLooser(input, ofEach)))
      throw forbidden('Someone else has set this limit on you. You can lower it, but not raise, soften or remove it.');
    if (!isTheirs) return undefined;
    if (!row && (await this.database.prisma.budget.count({ where: { setBy: user } })) >= MAX_OWN_BUDGETS)
      throw conflict('too_many_budgets', `You have set ${MAX_OWN_BUDGETS} limits, which is the most. Remove some.`);
    return user;
  }

  /** A manager who raises or removes the department's default keeps the limit that it gave them. */
  async keepOwnLimit(
    { department, period }: DefaultAddress,
    limitNanos: Nanos | undefined,
    { role, user }: Actor,
  ): Promise<void> {
    if (role !== 'manager' || user === null || (await this.directory.findUser(user))?.department !== department) return;
    const address = { scope: 'user', subject: user, period } as const;
    const own = await this.find(address);
    const ownNanos = own?.inherited ? parseUsd(own.base_limit_usd) : undefined;
    if (ownNanos !== undefined && (limitNanos === undefined || limitNanos > ownNanos))
      await this.budgets.put(address, { limit_usd: ownNanos });
  }

  private async find(address: BudgetAddress): Promise<BudgetView | undefined> {
    return (await this.budgets.viewsOf([address])).find(({ period }) => period === address.period);
  }

  /** A session is a member's own if nobody else has called in it, or is likely to. */
  private async isOwnSession({ scope, subject }: BudgetAddress, { role, user, departments }: Actor): Promise<boolean> {
    const tag = role === 'member' && scope === 'tag' ? parseTagSubject(subject) : undefined;
    if (tag?.name !== SESSION_TAG || tag.value === EACH_VALUE || !departments.includes(tag.department)) return false;
    if (!RANDOM_ID.test(tag.value))
      throw forbidden(
        'You can limit a session whose id is random, such as a UUID. A name could be one that others use too.',
      );
    const values = { tags: JSON.stringify({ [SESSION_TAG]: tag.value }), department: tag.department, user };
    return (await this.database.query(FIND_OTHERS_USE, values)).length === 0;
  }
}
