import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type Caller, conflict, type KeyReach, type Role } from '@sluice/contracts';
import { afterChange, awaitedLater, Database, Grouper, statement } from '@sluice/database';
import { LRUCache } from 'lru-cache';
import { Policies } from './policies.js';
import { KEY_STATUS_SQL } from './key-status.js';

/** How long another gateway may go on accepting a revoked key. */
const CACHE_TTL_MS = 2000;

/** One of a key's secrets. */
type SecretRow = Caller & { issuedIn: string; issuedBy: Role | null; isPrivate: boolean };

/** What decides whether a key opens the admin API, and how far. */
interface Rights {
  manages: boolean;
  /** It has bounds of its own, which another key of its user's would not have. */
  isRestricted: boolean;
  role: string;
  signedInAs: string | null;
  grantedDepartments: string[];
}

/** SQL for a `SecretRow`, from the secret `s`, its key `k` and its user `u`. */
const SECRET_SQL = `k.id AS "keyId", u.slug AS "user", u.department,
  coalesce(s.issued_in, u.department) AS "issuedIn", s.issued_by AS "issuedBy",
  (SELECT NOT managers_read_content FROM departments WHERE slug = coalesce(s.issued_in, u.department)) AS "isPrivate"`;

const FIND_CALLERS = statement<SecretRow & Rights & { hash: string; isUseNoted: boolean }>(
  'find_callers',
  `SELECT s.hash, ${SECRET_SQL}, coalesce(k.last_used_at > now() - interval '1 min', false) AS "isUseNoted",
     k.manages AND s.may_manage AS manages, u.role, u.signed_in_as AS "signedInAs", u.granted_departments AS "grantedDepartments",
     k.kind <> 'secret' OR k.expires_at IS NOT NULL OR k.allowed_models <> '{}' OR k.tags IS NOT NULL AS "isRestricted"
   FROM (
     SELECT hash, id AS key_id, issued_in, issued_by, true AS may_manage FROM api_keys WHERE hash = ANY($hashes) UNION ALL
     SELECT hash, key_id, issued_in, issued_by, may_manage FROM replaced_key_secrets WHERE hash = ANY($hashes) AND expires_at > now()
   ) s JOIN api_keys k ON k.id = s.key_id JOIN users u ON u.slug = k.user_slug
   WHERE ${KEY_STATUS_SQL} = 'active'`,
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

export interface KeyHolder {
  caller: Caller;
  reach: KeyReach;
  rights: Rights;
}

function reachOfKey({ user, department, keyId }: Caller, departments: string[]): KeyReach {
  return { of: 'key', user, departments, ownWork: { keyId, department } } as KeyReach;
}

/**
 * A manager sees the secret of a key that they make or rotate. So a key never reaches what its user did in a department
 * before that of its issue, and a manager's does not follow the user's other keys into a later one. Where managers may
 * not read content, it reaches only its own work.
 */
function holderOf({ keyId, user, department, issuedIn, issuedBy, isPrivate }: SecretRow): Omit<KeyHolder, 'rights'> {
  const caller = { keyId, user, department };
  if (issuedBy !== 'manager') return { caller, reach: reachOfKey(caller, [issuedIn, department]) };
  return { caller, reach: { ...reachOfKey(caller, isPrivate ? [] : [issuedIn]), isIssuedByManager: true } };
}

/** Who is behind a credential. Every kind resolves to a row of `api_keys`. */
@Injectable()
export class KeyHolders {
  private readonly holders = new LRUCache<string, KeyHolder>({ max: 50_000, ttl: CACHE_TTL_MS });
  /** Grouped, so that a flood of wrong keys takes one connection and no more. */
  private readonly lookups = new Grouper<string, KeyHolder | undefined>(async (hashes) => {
    const { maxKeyDays, oidc } = this.settings;
    const rows = await this.database.query(FIND_CALLERS, {
      hashes,
      maxKeyDays,
      signInDays: oidc?.keys_need_sign_in_days,
    });
    const found = new Map(rows.map((row) => [row.hash, { ...holderOf(row), rights: row }]));
    for (const [hash, holder] of found) this.holders.set(hash, holder);
    const unnoted = rows.filter(({ isUseNoted }) => !isUseNoted).map(({ keyId }) => keyId);
    // No call waits for this, and if it fails the next look-up tries again.
    if (unnoted.length > 0) void awaitedLater(this.database.query(NOTE_USE, { unnoted }));
    return hashes.map((hash) => found.get(hash));
  });

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    policies: Policies,
  ) {
    // A call that was accepted for the department that its user has just left would be refused at its claim.
    policies.onChange(() => this.holders.clear());
  }

  async byHash(hash: string): Promise<KeyHolder | undefined> {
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

  /** Other gateways follow within two seconds. */
  forget(): void {
    afterChange(() => this.holders.clear());
  }
}
