import { Injectable } from '@nestjs/common';
import {
  type Caller,
  conflict,
  type KeyChange,
  type KeyInput,
  keyLabel,
  type KeyQuery,
  type KeyReach,
  type KeyRotation,
  type KeyView,
  type List,
  mergeTags,
  type NewKeyView,
  notFound,
  now,
  type Reach,
  type Role,
  toList,
} from '@sluice/contracts';
import { afterChange, awaitedLater, containing, Database, Grouper, newId, statement, usersOf } from '@sluice/database';
import { LRUCache } from 'lru-cache';
import { Directory } from './directory.js';
import { Policies } from './policies.js';
import { generateKey, hashKey } from './secrets.js';
import { keyView } from './views.js';

/** How long another gateway may go on accepting a revoked key. */
const CACHE_TTL_MS = 2000;

/** One of a key's secrets. */
type SecretRow = Caller & { issuedIn: string; issuedBy: Role | null; isPrivate: boolean };

/** SQL for a `SecretRow`, from the secret `s`, its key `k` and its user `u`. */
const SECRET_SQL = `k.id AS "keyId", u.slug AS "user", u.department,
  coalesce(s.issued_in, u.department) AS "issuedIn", s.issued_by AS "issuedBy",
  (SELECT NOT managers_read_content FROM departments WHERE slug = coalesce(s.issued_in, u.department)) AS "isPrivate"`;

const FIND_CALLERS = statement<SecretRow & { hash: string; isUseNoted: boolean }>(
  'find_callers',
  `SELECT s.hash, ${SECRET_SQL}, coalesce(k.last_used_at > now() - interval '1 min', false) AS "isUseNoted"
   FROM (
     SELECT hash, id AS key_id, issued_in, issued_by FROM api_keys WHERE hash = ANY($hashes) UNION ALL
     SELECT hash, key_id, issued_in, issued_by FROM replaced_key_secrets WHERE hash = ANY($hashes) AND expires_at > now()
   ) s JOIN api_keys k ON k.id = s.key_id JOIN users u ON u.slug = k.user_slug
   WHERE k.revoked_at IS NULL AND coalesce(k.expires_at > now(), true) AND NOT u.disabled`,
);

const FIND_SECRETS = statement<SecretRow>(
  'find_key_secrets',
  `SELECT ${SECRET_SQL} FROM (
     SELECT issued_in, issued_by FROM api_keys WHERE id = $keyId UNION ALL
     SELECT issued_in, issued_by FROM replaced_key_secrets WHERE key_id = $keyId AND expires_at > now()
   ) s JOIN api_keys k ON k.id = $keyId JOIN users u ON u.slug = k.user_slug`,
);

const NOTE_USE = statement(
  'note_key_use',
  'UPDATE api_keys SET last_used_at = now() WHERE id = ANY(ARRAY(SELECT id FROM api_keys WHERE id = ANY($unnoted) FOR NO KEY UPDATE SKIP LOCKED))',
);

/** No older secret outlives the overlap either, so a rotation without one is the cure for a leak. */
const KEEP_OLD_SECRET = statement(
  'keep_old_key_secret',
  `WITH ended AS (DELETE FROM replaced_key_secrets WHERE key_id = $id AND expires_at <= now()),
     capped AS (UPDATE replaced_key_secrets SET expires_at = least(expires_at, now() + $overlapSeconds::int * interval '1 s') WHERE key_id = $id AND expires_at > now())
   INSERT INTO replaced_key_secrets (hash, key_id, issued_in, issued_by, expires_at)
   SELECT hash, id, issued_in, issued_by, now() + $overlapSeconds::int * interval '1 s' FROM api_keys WHERE id = $id AND $overlapSeconds::int > 0 FOR UPDATE`,
);

export interface KeyHolder {
  caller: Caller;
  reach: KeyReach;
}

function reachOfKey({ user, department, keyId }: Caller, departments: string[]): KeyReach {
  return { of: 'key', user, departments, ownWork: { keyId, department } } as KeyReach;
}

/**
 * A manager sees the secret of a key that they make or rotate. So a key never reaches what its user did in a department
 * before that of its issue, and a manager's does not follow the user's other keys into a later one. Where managers may
 * not read content, it reaches only its own work.
 */
function holderOf({ keyId, user, department, issuedIn, issuedBy, isPrivate }: SecretRow): KeyHolder {
  const caller = { keyId, user, department };
  const ofManager = isPrivate ? [] : [issuedIn];
  return { caller, reach: reachOfKey(caller, issuedBy === 'manager' ? ofManager : [issuedIn, department]) };
}

/** Callers' keys. Only their hashes are stored. */
@Injectable()
export class ApiKeys {
  private readonly holders = new LRUCache<string, KeyHolder>({ max: 50_000, ttl: CACHE_TTL_MS });
  /** Grouped, so that a flood of wrong keys takes one connection and no more. */
  private readonly lookups = new Grouper<string, KeyHolder | undefined>(async (hashes) => {
    const rows = await this.database.query(FIND_CALLERS, { hashes });
    const found = new Map(rows.map((row) => [row.hash, holderOf(row)]));
    for (const [hash, holder] of found) this.holders.set(hash, holder);
    const unnoted = rows.filter(({ isUseNoted }) => !isUseNoted).map(({ keyId }) => keyId);
    // No call waits for this, and if it fails the next look-up tries again.
    if (unnoted.length > 0) void awaitedLater(this.database.query(NOTE_USE, { unnoted }));
    return hashes.map((hash) => found.get(hash));
  });

  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly policies: Policies,
  ) {
    // A call that was accepted for the department that its user has just left would be refused at its claim.
    policies.onChange(() => this.holders.clear());
  }

  async authenticate(key: string): Promise<KeyHolder | undefined> {
    const hash = hashKey(key);
    return this.holders.get(hash) ?? this.lookups.submit(hash);
  }

  /**
   * What a batch or a run may read now, with no request to go by. Each of the key's secrets can read that work, so it
   * reaches no further than the narrowest of them.
   */
  async reachOfWork(caller: Caller): Promise<KeyReach> {
    const secrets = await this.database.query(FIND_SECRETS, { keyId: caller.keyId });
    const isOpen = secrets.every((secret) => holderOf(secret).reach.departments.includes(caller.department));
    return reachOfKey(caller, isOpen ? [caller.department] : []);
  }

  async hasAny(): Promise<boolean> {
    return (await this.database.prisma.apiKey.findFirst({ select: { id: true } })) !== null;
  }

  async create(
    { user, name, allowed_models: models, expires_at: expiresAt, tags }: KeyInput,
    issuedBy: Role,
  ): Promise<NewKeyView> {
    const { department: issuedIn } = await this.directory.user(user, 'user');
    const key = generateKey('sk-sluice-');
    const row = await this.database.prisma.apiKey.create({
      data: {
        id: newId('key_'),
        userSlug: user,
        name,
        hash: hashKey(key),
        hint: key.slice(-4),
        allowedModels: models ?? [],
        expiresAt,
        issuedIn,
        issuedBy,
        tags: mergeTags(tags ?? undefined),
      },
    });
    if (models ?? tags) await this.policies.changed();
    return { ...keyView(row), key };
  }

  async get(id: string): Promise<KeyView> {
    const row = await this.database.prisma.apiKey.findUnique({ where: { id } });
    if (!row) throw notFound('key', id);
    return keyView(row);
  }

  async change(id: string, { name, allowed_models: models, expires_at: expiresAt, tags }: KeyChange): Promise<KeyView> {
    await this.database.prisma.apiKey.updateMany({
      where: { id },
      data: {
        name,
        expiresAt,
        allowedModels: models === null ? [] : models,
        tags: tags === undefined ? undefined : (mergeTags(tags ?? undefined) ?? null),
      },
    });
    await this.policies.changed();
    return this.get(id);
  }

  /** The key keeps its id, and so its budgets and limits. The old secret stops working after the overlap. */
  async rotate(id: string, { overlap_seconds: overlapSeconds }: KeyRotation, issuedBy: Role): Promise<NewKeyView> {
    const { department: issuedIn } = await this.directory.user((await this.get(id)).user);
    const key = generateKey('sk-sluice-');
    await this.database.query(KEEP_OLD_SECRET, { id, overlapSeconds });
    const [row] = await this.database.prisma.apiKey.updateManyAndReturn({
      where: { id, revokedAt: null },
      data: { hash: hashKey(key), hint: key.slice(-4), issuedIn, issuedBy },
    });
    if (!row) throw conflict('key_revoked', 'A revoked key cannot be rotated.');
    return { ...keyView(row), key };
  }

  /** For calls that the console makes at a key's expense. */
  async callerOf(id: string, department?: string): Promise<Caller> {
    const row = await this.database.prisma.apiKey.findUnique({ where: { id } });
    const holder = row && (await this.lookups.submit(row.hash));
    if (!holder)
      throw conflict(
        'key_unusable',
        'The key has expired or been revoked, or its user is disabled. The user needs a key that works.',
      );
    // Work that somebody else repeats must not take its prompts to another department's managers.
    if (department !== undefined && holder.caller.department !== department)
      throw conflict(
        'user_moved',
        `The user has left the department "${department}". Only the user can send this work again.`,
      );
    return holder.caller;
  }

  async list({ after, limit, user, search }: KeyQuery, reach: Reach): Promise<List<KeyView>> {
    const part = search === undefined ? undefined : containing(search);
    const rows = await this.database.prisma.apiKey.findMany({
      where: {
        id: { gt: after },
        userSlug: user,
        user: usersOf(reach),
        OR: part && [{ id: search }, { name: part }, { userSlug: part }, { hint: part }],
      },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toList(rows.map(keyView), limit);
  }

  /** By id, what each of these keys is called. */
  async labelsOf(ids: string[]): Promise<Map<string, string>> {
    const rows = await this.database.prisma.apiKey.findMany({ where: { id: { in: [...new Set(ids)] } } });
    return new Map(rows.map((row) => [row.id, keyLabel(row)]));
  }

  async revoke(id: string): Promise<KeyView> {
    const { apiKey } = this.database.prisma;
    await apiKey.updateMany({ where: { id, revokedAt: null }, data: { revokedAt: now() } });
    const row = await apiKey.findUnique({ where: { id } });
    if (!row) throw notFound('key', id);
    afterChange(() => this.holders.clear());
    return keyView(row);
  }
}
