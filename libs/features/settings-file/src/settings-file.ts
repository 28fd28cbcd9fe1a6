import { Injectable } from '@nestjs/common';
import type { Actor } from '@sluice/access';
import { Budgets } from '@sluice/budgets';
import {
  ApiError,
  type Application,
  asObject,
  badRequest,
  isObject,
  type JsonObject,
  notFound,
  type PlanView,
  quote,
} from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Directory } from '@sluice/identity';
import { Notices } from '@sluice/jobs';
import { LimitSections } from './limit-sections.js';
import { ModelSections } from './model-sections.js';
import { PeopleSections } from './people-sections.js';
import type { Section } from './section.js';
import { ServiceSection } from './service-section.js';

const MAX_ENTRIES = 20_000;
const MAX_FAULTS_SHOWN = 50;
/** So that what one names exists by then. Rate limits come before budgets, as they do among a claim's locks. */
const ORDER = [
  'departments',
  'templates',
  'services',
  'workflows',
  'rate_limits',
  'users',
  'budget_defaults',
  'budgets',
  'routes',
];

type Change = PlanView['changes'][number];

const byId = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);

/** Carries a plan out of the transaction that it undoes. */
class Undone extends Error {
  constructor(readonly plan: PlanView) {
    super();
  }
}

/** Gathers what is wrong with a file, so that it can all be mended at once. */
class Faults {
  readonly all: string[] = [];
  /** Those that only follow from a department's own fault. */
  private readonly following = new Set<string>();

  async at<Result>(section: string, id: string, work: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof ApiError) || error.fault.status >= 500) throw error;
      if (section === 'departments') this.following.add(notFound('department', id).message);
      else if (this.following.has(error.message)) return undefined;
      const hint = error.message.includes('expected string, received number') ? ' Put it in quotes.' : '';
      this.all.push(`${section} ${quote(id)}: ${error.message.replace(/^The request: /, '')}${hint}`);
      return undefined;
    }
  }

  assertNone(): void {
    const { length } = this.all;
    if (length === 0) return;
    const more = length > MAX_FAULTS_SHOWN ? [`… and ${length - MAX_FAULTS_SHOWN} more.`] : [];
    const lines = [
      'Nothing has been changed, because of these faults:',
      ...this.all.slice(0, MAX_FAULTS_SHOWN),
      ...more,
    ];
    throw badRequest('invalid_settings', lines.join('\n'), 'settings');
  }
}

/** An installation's settings as one document with no secrets, for keeping in git. */
@Injectable()
export class SettingsFile {
  private readonly sections: Map<string, Section>;

  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly budgets: Budgets,
    private readonly notices: Notices,
    { departments, users }: PeopleSections,
    limits: LimitSections,
    { routes, templates, workflows }: ModelSections,
    services: ServiceSection,
  ) {
    const money = { budgets: limits.budgets, budget_defaults: limits.budgetDefaults, rate_limits: limits.rateLimits };
    this.sections = new Map(Object.entries({ departments, users, ...money, routes, templates, services, workflows }));
  }

  async export(): Promise<JsonObject> {
    const file: JsonObject = {};
    for (const [name, section] of this.sections) file[name] = Object.fromEntries((await section.read()).sort(byId));
    return file;
  }

  /** Applies the file and undoes that, so a plan finds every fault that applying would. */
  async plan(application: Application, actor: Actor): Promise<PlanView> {
    try {
      return await this.database.change(async () =>
        Promise.reject(new Undone(await this.apply(application, actor, true))),
      );
    } catch (error) {
      if (error instanceof Undone) return error.plan;
      throw error;
    }
  }

  /** To be called within a change, which makes it all or nothing. */
  async apply(application: Application, actor: Actor, isPlan = false): Promise<PlanView> {
    await this.directory.lockNewUsers();
    const faults = new Faults();
    const plan = await this.compare(application, faults);
    const lists = (section: string, id: string): boolean => Object.hasOwn(asObject(application.settings[section]), id);
    let areHoldsOut = false;
    for (const change of this.inOrder(plan.changes)) {
      const { section: name, id, after } = change;
      if (!isPlan && !areHoldsOut && this.needsHoldsOut(change)) {
        await this.budgets.excludeAllHolds();
        areHoldsOut = true;
      }
      const context = {
        actor,
        lists,
        isPlan,
        warn: (text: string): unknown => plan.warnings.push(`${name} ${quote(id)}: ${text}`),
      };
      const section = this.sections.get(name);
      await faults.at(name, id, () => (after ? section?.put(id, after, context) : section?.remove(id, context)));
    }
    faults.assertNone();
    if (areHoldsOut) this.notices.budgetsChanged();
    return plan;
  }

  private async compare({ settings, prune }: Application, faults: Faults): Promise<PlanView> {
    const plan: PlanView = { object: 'plan', changes: [], kept: [], warnings: [] };
    if (
      Object.values(settings).reduce<number>((count, one) => count + Object.keys(asObject(one)).length, 0) > MAX_ENTRIES
    )
      throw badRequest('invalid_settings', `A file can have at most ${MAX_ENTRIES} entries.`, 'settings');
    for (const [name, entries] of Object.entries(settings)) {
      const section = this.sections.get(name);
      if (!section) faults.all.push(`${quote(name)} is none of the sections ${[...this.sections.keys()].join(', ')}.`);
      else if (entries !== null && !isObject(entries))
        faults.all.push(`${name}: Expected entries by their ids, and not a list or a value.`);
      else {
        const stored = new Map((await section.read()).sort(byId));
        const seen = new Set<string>();
        for (const [spelling, given] of Object.entries(entries ?? {})) {
          const [id, after] = (await faults.at(name, spelling, () => section.check(spelling, given))) ?? [spelling];
          const before = stored.get(id);
          if (seen.has(id)) faults.all.push(`${name} ${quote(spelling)}: It is in the file twice.`);
          seen.add(id);
          if (after && JSON.stringify(before) !== JSON.stringify(after))
            plan.changes.push({ action: before ? 'change' : 'create', section: name, id, before, after });
        }
        for (const [id, before] of stored) {
          if (seen.has(id)) continue;
          if (prune) plan.changes.push({ action: 'remove', section: name, id, before });
          else plan.kept.push(`${name} ${id}`);
        }
      }
    }
    return plan;
  }

  private needsHoldsOut({ section, after }: Change): boolean {
    return this.sections.get(section)?.needsHoldsOut?.(after) ?? false;
  }

  /** What stops calls comes as late as it can. A department goes last, once its users have. */
  private inOrder(changes: Change[]): Change[] {
    const rankOf = (change: Change): number =>
      change.section === 'departments' && !change.after
        ? 100
        : ORDER.indexOf(change.section) + (this.needsHoldsOut(change) ? 10 : 0);
    return changes.toSorted((a, b) => rankOf(a) - rankOf(b) || (a.id < b.id ? -1 : 1));
  }
}
