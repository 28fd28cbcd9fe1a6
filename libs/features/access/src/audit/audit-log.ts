import { Injectable } from '@nestjs/common';
import {
  type AuditEntryView,
  type AuditQuery,
  inPortions,
  isObject,
  isText,
  keyLabel,
  type List,
  toLabel,
  toList,
  withHiddenCredentials,
} from '@sluice/contracts';
import { containing, Database, newId, type Rows } from '@sluice/database';
import { yieldIfDue } from '@sluice/runtime';
import type { Actor } from '../actor.js';
import { INVITATION_PAGE } from '../sign-in/passwords.js';
import { summaryOf } from './summary.js';
import { changesIn } from './changes.js';

/** Members with these names, at any depth, are secrets or can hold what a user wrote. An entry can never be erased. */
const WITHHELD = new Set([
  'key',
  'secret',
  'csrf_token',
  'messages',
  'error',
  'errors',
  'metadata',
  'tags',
  'end_user',
  'note',
  'filename',
  'flow',
  'code',
  'password',
]);
const MAX_NAMESAKES = 20;
const MAX_STORED_LENGTH = 256 * 1024;
/** Less than other lists have, since an entry can be all small values, which are slow to print. */
const MAX_PAGE_LENGTH = 2 * 2 ** 20;

export interface AuditEvent {
  address: string;
  action: string;
  target: string;
  input?: unknown;
  before?: unknown;
  after?: unknown;
}

function withheld(name: string, member: unknown): unknown {
  if (isText(member) && name.endsWith('url') && !member.includes(INVITATION_PAGE)) return withHiddenCredentials(member);
  if ((WITHHELD.has(name) && member != null) || (isText(member) && member.includes(INVITATION_PAGE)))
    return '[withheld]';
  if (name !== 'headers' || !isObject(member)) return member;
  return Object.fromEntries(
    Object.entries(member).map(([header, value]) => [header, value === null ? null : '[withheld]']),
  );
}

function store(value: unknown): string | null {
  if (value == null) return null;
  const json = JSON.stringify(value, withheld);
  return json.length > MAX_STORED_LENGTH ? '"[too large]"' : json;
}

/** Who did what, and when. Postgres refuses to change or delete an entry. */
@Injectable()
export class AuditLog {
  constructor(private readonly database: Database) {}

  /** Makes a change and its entry in one transaction, so that neither can exist without the other. */
  recording<Result>(actor: Actor, event: AuditEvent, change: () => Promise<Result>): Promise<Result> {
    return this.database.change(async () => {
      const after = await change();
      await this.record(actor, { after: after ?? {}, ...event });
      return after;
    });
  }

  /** Returns the entry's id. One with no `after` is for work that is yet to be done, and needs `noteOutcome`. */
  async record(
    { name, role, key }: Pick<Actor, 'name' | 'role' | 'key'>,
    { address, action, target, input, before, after }: AuditEvent,
  ): Promise<string> {
    const data = {
      ...{
        id: newId('audit_'),
        actor: name,
        role,
        keyId: key?.id,
        address: toLabel(address) ?? '',
        action,
        target: toLabel(target) ?? '',
      },
      ...{ input: store(input), before: store(before), after: store(after) },
    };
    await this.database.prisma.auditEntry.createMany({ data });
    return data.id;
  }

  async noteOutcome(id: string, status: number, errorCode?: string): Promise<void> {
    await this.database.prisma.auditOutcome.createMany({ data: { id, status, errorCode } });
  }

  /** Newest first. */
  async list(query: AuditQuery): Promise<List<AuditEntryView>> {
    const mentions = query.search === undefined ? undefined : await this.mentionsOf(query.search);
    return inPortions(query, { portion: 8, maxLength: MAX_PAGE_LENGTH }, (part) => this.listPortion(part, mentions));
  }

  /** A target is spelt as in an address, and names a person or a key only by id. */
  private async mentionsOf(search: string): Promise<Rows.Prisma.AuditEntryWhereInput[]> {
    const { user, apiKey } = this.database.prisma;
    const part = containing(search);
    const users = await user.findMany({ where: { name: part }, take: MAX_NAMESAKES });
    const people = [search, ...users.map(({ slug }) => slug)];
    const keys = await apiKey.findMany({
      where: { OR: [{ name: part }, { hint: search }, { userSlug: { in: people, mode: 'insensitive' } }] },
      orderBy: { id: 'desc' },
      take: MAX_NAMESAKES,
    });
    const targets = new Set([...people, ...people.map(encodeURIComponent), ...keys.map(({ id }) => id)]);
    const inJson = containing(JSON.stringify(search).slice(1, -1));
    return [
      ...people.map((name) => ({ actor: containing(name) })),
      ...Array.from(targets, (name) => ({ target: containing(name) })),
      ...users.map(({ slug }) => ({ target: 'keys', after: containing(slug) })),
      ...[{ input: inJson }, { before: inJson }, { after: inJson }],
    ];
  }

  private async listPortion(
    { after, limit }: AuditQuery,
    mentions: Rows.Prisma.AuditEntryWhereInput[] | undefined,
  ): Promise<List<AuditEntryView>> {
    const rows = await this.database.prisma.auditEntry.findMany({
      where: { id: { lt: after }, OR: mentions },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    const parse = (json: string | null): unknown => JSON.parse(json ?? 'null');
    const views: AuditEntryView[] = [];
    const outcomes = await this.database.prisma.auditOutcome.findMany({
      where: { id: { in: rows.map(({ id }) => id) } },
    });
    const ids = rows.flatMap(
      ({ target, after: made }) => `${target} ${target === 'keys' ? (made ?? '') : ''}`.match(/key_\w{1,40}/g) ?? [],
    );
    const keys = ids.length === 0 ? [] : await this.database.prisma.apiKey.findMany({ where: { id: { in: ids } } });
    const keyName = (id: string): string => {
      const key = keys.find((one) => one.id === id);
      return key ? `“${keyLabel(key)}” of ${key.userSlug}` : id;
    };
    for (const { createdAt, input, before, after: later, keyId, ...row } of rows) {
      await yieldIfDue();
      const change = { input: parse(input), before: parse(before), after: parse(later) };
      const { status = later === null ? 0 : 200, errorCode = null } = outcomes.find(({ id }) => id === row.id) ?? {};
      const outcome = status >= 500 ? 'failed' : status >= 400 ? 'refused' : status > 0 ? 'succeeded' : 'unknown';
      const entry = {
        ...row,
        key_id: keyId,
        outcome,
        error_code: errorCode,
        object: 'audit_entry',
        at: createdAt.toISOString(),
        ...change,
      } as const;
      views.push({ ...entry, summary: summaryOf(entry, keyName), changes: changesIn(entry) });
    }
    await yieldIfDue();
    return toList(views, limit);
  }
}
