import { Injectable } from '@nestjs/common';
import {
  badRequest,
  conflict,
  type KeyChange,
  type KeyInput,
  keyLabel,
  type KeyQuery,
  type KeyRotation,
  type KeyView,
  type List,
  mergeTags,
  type NewKeyView,
  notFound,
  now,
  nowMs,
  type Reach,
  type Role,
  toList,
} from '@sluice/contracts';
import { afterChange, containing, Database, newId, type Rows, statement, usersOf } from '@sluice/database';
import { Settings } from '@sluice/config';
import { Log } from '@sluice/telemetry';
import { Directory } from './directory.js';
import { Policies } from './policies.js';
import { generateKey, hashKey } from './secrets.js';
import { endOfLife, keyView } from './views.js';
import { KeyHolders } from './key-holders.js';
import { KEY_STATUS_SQL } from './key-status.js';

/** No older secret outlives the overlap either, so a rotation without one is the cure for a leak. */
const KEEP_OLD_SECRET = statement(
  'keep_old_key_secret',
  `WITH ended AS (DELETE FROM replaced_key_secrets WHERE key_id = $id AND expires_at <= now()),
     capped AS (UPDATE replaced_key_secrets SET expires_at = least(expires_at, now() + $overlapSeconds::int * interval '1 s') WHERE key_id = $id AND expires_at > now())
   INSERT INTO replaced_key_secrets (hash, key_id, issued_in, issued_by, expires_at)
   SELECT hash, id, issued_in, issued_by, now() + $overlapSeconds::int * interval '1 s' FROM api_keys WHERE id = $id AND $overlapSeconds::int > 0 FOR UPDATE`,
);

const RETIRE_TRUST = statement(
  'retire_trust_keys',
  `UPDATE api_keys SET hash = 'trust/' || id WHERE user_slug = $userSlug AND kind = 'trust'`,
);

const READ_STATUSES = statement<Pick<KeyView, 'id' | 'status'>>(
  'read_key_statuses',
  `SELECT k.id, ${KEY_STATUS_SQL} AS status FROM api_keys k JOIN users u ON u.slug = k.user_slug WHERE k.id = ANY($ids)`,
);

/** Callers' keys. Only their hashes are stored. */
@Injectable()
export class ApiKeys {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly policies: Policies,
    private readonly holders: KeyHolders,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  async hasAny(): Promise<boolean> {
    return (await this.database.prisma.apiKey.findFirst({ select: { id: true } })) !== null;
  }

  async create(
    { user, name, allowed_models: models, expires_at: expiresAt, tags, manages }: KeyInput,
    issuedBy: Role,
  ): Promise<NewKeyView> {
    const { department: issuedIn, archived } = await this.directory.user(user, 'user');
    if (archived) throw conflict('user_archived', 'An archived user cannot have a key. Restore them first.');
    this.assertWithinLife(expiresAt, nowMs());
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
        manages,
        tags: mergeTags(tags ?? undefined),
      },
    });
    if (models ?? tags) await this.policies.changed();
    return { ...(await this.view(row)), key };
  }

  async get(id: string): Promise<KeyView> {
    const row = await this.database.prisma.apiKey.findUnique({ where: { id } });
    if (!row) throw notFound('key', id);
    return this.view(row);
  }

  async change(id: string, { name, allowed_models: models, expires_at: expiresAt, tags }: KeyChange): Promise<KeyView> {
    const row = await this.database.prisma.apiKey.findUnique({ where: { id } });
    if (row && row.kind !== 'trust') this.assertWithinLife(expiresAt, (row.rotatedAt ?? row.createdAt).getTime());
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
    const { user, kind } = await this.get(id);
    if (kind !== 'secret')
      throw conflict('key_has_no_secret', 'This key stands for tokens, and has no secret to rotate.');
    const { department: issuedIn } = await this.directory.user(user);
    const rotatedAt = now();
    const key = generateKey('sk-sluice-');
    await this.database.query(KEEP_OLD_SECRET, { id, overlapSeconds });
    const [row] = await this.database.prisma.apiKey.updateManyAndReturn({
      where: { id, revokedAt: null },
      data: { hash: hashKey(key), hint: key.slice(-4), issuedIn, issuedBy, rotatedAt },
    });
    if (!row) throw conflict('key_revoked', 'A revoked key cannot be rotated.');
    afterChange(() => this.log.withdrawal({ kind: 'key_rotated', at: rotatedAt.toISOString(), key_id: id }));
    return { ...(await this.view(row)), key };
  }

  async list({ after, limit, user, search }: KeyQuery, reach: Reach): Promise<List<KeyView>> {
    const part = search === undefined ? undefined : containing(search);
    const rows = await this.database.prisma.apiKey.findMany({
      where: {
        id: { gt: after },
        userSlug: user,
        user: usersOf(reach),
        OR: part && [{ id: search }, { name: part }, { userSlug: part }, { user: { name: part } }, { hint: part }],
      },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toList(rows.map(await this.viewer(rows)), limit);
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
    this.holders.forget();
    afterChange(() => this.log.withdrawal({ kind: 'key_revoked', at: now().toISOString(), key_id: id }));
    return this.view(row);
  }

  /** With `renewsTrust`, the user's trust rules get new keys at their next token. */
  async revokeAllOf(userSlug: string, { renewsTrust }: { renewsTrust: boolean }): Promise<void> {
    for (const { id } of await this.database.prisma.apiKey.findMany({ where: { userSlug, revokedAt: null } }))
      await this.revoke(id);
    if (renewsTrust) await this.database.query(RETIRE_TRUST, { userSlug });
  }

  /** Whether the key has a secret that is older than this time, and would still take it. */
  async hasSecretFrom(id: string, before: Date): Promise<boolean> {
    const row = await this.database.prisma.apiKey.findUnique({ where: { id, revokedAt: null } });
    return row !== null && (row.rotatedAt ?? row.createdAt) < before;
  }

  private assertWithinLife(expiresAt: Date | null | undefined, issuedMs: number): void {
    const { maxKeyDays } = this.settings;
    // A minute's grace, for a caller who has worked out the same time by its own clock.
    if (!expiresAt || expiresAt.getTime() <= endOfLife(issuedMs, maxKeyDays) + 60_000) return;
    const message = `expires_at: A key's secret lasts at most ${maxKeyDays ?? 0} days here. Rotate it to go on.`;
    throw badRequest('invalid_request', message, 'expires_at');
  }

  private async view(row: Rows.ApiKey): Promise<KeyView> {
    return (await this.viewer([row]))(row);
  }

  private async viewer(rows: Rows.ApiKey[]): Promise<(row: Rows.ApiKey) => KeyView> {
    const { maxKeyDays, oidc } = this.settings;
    const values = { ids: rows.map(({ id }) => id), maxKeyDays, signInDays: oidc?.keys_need_sign_in_days };
    const statuses = new Map((await this.database.query(READ_STATUSES, values)).map(({ id, status }) => [id, status]));
    return (row) => keyView(row, statuses.get(row.id) ?? 'revoked', maxKeyDays);
  }
}
