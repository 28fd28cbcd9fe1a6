import { Injectable } from '@nestjs/common';
import { BudgetDefaults, Budgets } from '@sluice/budgets';
import { Settings } from '@sluice/config';
import {
  type AddressListView,
  badRequest,
  isMailAddress,
  MAX_INVITED,
  type NewcomerView,
  type OnboardingInput,
  type OnboardingView,
  type SetupView,
  slugSchema,
  validate,
} from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Directory } from '@sluice/identity';
import { Helpers, type Task } from '@sluice/runtime';
import { readAddressList } from './address-list.js';
import type { AddressSheet, run as readAddresses } from './address-sheet.task.js';
import { Passwords } from '../sign-in/passwords.js';

const READ_ADDRESSES: Task<typeof readAddresses> = { name: 'address-sheet', cpuMs: 10_000 };

function idFor(name: string): string {
  return (
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .match(/[A-Za-z\d]+/g) ?? []
  ).join('-');
}

/** Adds many people at once. It never changes anyone who exists. */
@Injectable()
export class Onboarding {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly budgets: Budgets,
    private readonly defaults: BudgetDefaults,
    private readonly passwords: Passwords,
    private readonly helpers: Helpers,
    private readonly settings: Settings,
  ) {}

  /** The people in a spreadsheet, as `invite` takes them. */
  peopleInSheet(file: AddressSheet): Promise<AddressListView> {
    return this.helpers.run(READ_ADDRESSES, file, { owner: { department: '' } });
  }

  /** To be called within a change. With passwords switched off, people are added but get no link. */
  async invite(input: OnboardingInput, baseUrl: string): Promise<OnboardingView> {
    await this.directory.lockNewUsers();
    const meant = await this.directory.departmentMeantBy(input.department);
    const department = validate(slugSchema, slugSchema.safeParse(meant).data ?? idFor(meant), 'department');
    const isNew = (await this.database.prisma.department.count({ where: { slug: department } })) === 0;
    const view = { department, is_new_department: isNew, data: await this.judge(input.people) };
    const newcomers = view.data.filter(({ status }) => status === 'new');
    if (input.dry_run || newcomers.length === 0) return view;

    if (isNew)
      await this.directory.putDepartment(department, { name: meant === department ? undefined : meant.trim() });
    await this.directory.addUsers(
      newcomers.map(({ user, name }) => ({ slug: user, name })),
      department,
      input.role,
    );
    if (this.settings.allowsPasswords)
      for (const newcomer of newcomers) newcomer.invitation = await this.passwords.invite(newcomer.user, baseUrl);
    // Last, since the department's calls wait from here until the commit.
    if (input.limit_usd !== undefined)
      await this.budgets.putForNewUsers(
        newcomers.map(({ user }) => user),
        input.period,
        input.limit_usd,
      );
    await this.defaults.applyToAllOf(department);
    return view;
  }

  async setup(hasUpstreamKey: boolean): Promise<SetupView> {
    const { budget, invitation, user, usageDay } = this.database.prisma;
    const [limit, invited, person, call] = await Promise.all([
      budget.findFirst({ where: { scope: 'organization', enforcement: 'hard' } }),
      invitation.findFirst(),
      user.findFirst({ where: { OR: [{ passwordHash: { not: null } }, { signedInAs: { not: null } }] } }),
      usageDay.findFirst({ where: { tag: '', inputTokens: { gt: 0 } } }),
    ]);
    return { upstream_key: hasUpstreamKey, budget: !!limit, people: !!(invited ?? person), first_call: !!call };
  }

  private async judge(text: string): Promise<NewcomerView[]> {
    const people = readAddressList(text);
    if (people.length > MAX_INVITED)
      throw badRequest(
        'invalid_request',
        `people: There are ${people.length}, and at most ${MAX_INVITED} can be invited at once.`,
        'people',
      );
    const isUsable = (address: string): boolean => isMailAddress(address) && slugSchema.safeParse(address).success;
    const known = await this.directory.idsOf(people.map(({ address }) => address).filter(isUsable));
    const seen = new Set<string>();
    return people.map(({ address, name }) => {
      if (!isUsable(address)) return { user: address, name, status: 'invalid', invitation: null };
      const user = known.get(address) ?? address.toLowerCase();
      const status = seen.has(user) ? 'repeated' : known.has(address) ? 'exists' : 'new';
      seen.add(user);
      return { user, name, status, invitation: null };
    });
  }
}
