import { Injectable } from '@nestjs/common';
import type { TrustRule } from '@sluice/config';
import { type LoginToken, now, nowMs, toLabel } from '@sluice/contracts';
import { Database, newId, statement } from '@sluice/database';
import { Log } from '@sluice/telemetry';
import { KeyHolders } from './key-holders.js';
import { generateKey, hashKey } from './secrets.js';

const LOGIN_DAYS = 30;
const TOKEN_SECONDS = 3600;
/** A further one ends the oldest. */
const MAX_TOKENS = 200;

const ADD_TRUST = statement(
  'add_trust_key',
  `INSERT INTO api_keys (id, user_slug, name, hash, hint, kind, manages, issued_by)
   SELECT $id, slug, $name, $hash, right($hash, 4), 'trust', $manages, 'admin' FROM users WHERE slug = $user AND NOT archived
   ON CONFLICT (hash) DO UPDATE SET manages = excluded.manages WHERE api_keys.manages <> excluded.manages`,
);

const ADD_TOKEN = statement(
  'add_login_token',
  `WITH ended AS (
     DELETE FROM replaced_key_secrets WHERE key_id = $keyId AND (expires_at <= now() OR hash IN (
       SELECT hash FROM replaced_key_secrets WHERE key_id = $keyId ORDER BY expires_at DESC OFFSET ${MAX_TOKENS - 1}
     ))
   )
   INSERT INTO replaced_key_secrets (hash, key_id, issued_in, issued_by, may_manage, expires_at)
   SELECT $hash, id, issued_in, issued_by, $manages, $expiresAt FROM api_keys WHERE id = $keyId`,
);

export function trustHash({ issuer, audience, subject, user }: TrustRule): string {
  return `trust/${hashKey(JSON.stringify([issuer, audience, subject, user]))}`;
}

export function loginHash(secret: string): string {
  return `login/${hashKey(secret)}`;
}

/** The standing keys that short-lived tokens resolve to. Work is theirs, and so outlives any token. */
@Injectable()
export class TokenKeys {
  constructor(
    private readonly database: Database,
    private readonly holders: KeyHolders,
    private readonly log: Log,
  ) {}

  /** Does nothing if the user does not exist. A key that has been revoked stays so. */
  async addTrust(rule: TrustRule, user: string): Promise<void> {
    const name = toLabel(`Trusted: ${rule.subject}`);
    await this.database.query(ADD_TRUST, {
      id: newId('key_'),
      name,
      hash: trustHash(rule),
      manages: rule.manages,
      user,
    });
  }

  /** Returns the key's id. */
  async addLogin(
    login: { hash: string; name: string; manages: boolean },
    by: { user: string; department: string; role: string },
  ): Promise<string> {
    const { hash, name, manages } = login;
    const id = newId('key_');
    await this.database.prisma.apiKey.create({
      data: {
        ...{ id, kind: 'login', hash, hint: hash.slice(-4), name: `Login on ${name}`, manages },
        ...{ userSlug: by.user, issuedIn: by.department, issuedBy: by.role },
        expiresAt: new Date(nowMs() + LOGIN_DAYS * 86_400_000),
      },
    });
    return id;
  }

  /** Undefined unless the login's key works. */
  async tokenFor(secret: string, manages: boolean): Promise<(LoginToken & { manages: boolean }) | undefined> {
    const holder = await this.holders.byHash(loginHash(secret));
    if (!holder) return undefined;
    const { keyId, user } = holder.caller;
    const [token, expiresAt] = [generateKey('sk-sluice-token-'), new Date(nowMs() + TOKEN_SECONDS * 1000)];
    await this.database.query(ADD_TOKEN, { keyId, hash: hashKey(token), manages, expiresAt });
    return {
      token,
      expires_at: expiresAt.toISOString(),
      user,
      key_id: keyId,
      manages: manages && holder.rights.manages,
    };
  }

  /** The key expires and is not revoked, so that the work which it has sent goes on. */
  async endLogin(secret: string): Promise<void> {
    const at = now();
    const where = { hash: loginHash(secret), expiresAt: { gt: at } };
    const [ended] = await this.database.prisma.apiKey.updateManyAndReturn({ where, data: { expiresAt: at } });
    if (!ended) return;
    this.log.withdrawal({ kind: 'key_revoked', at: at.toISOString(), key_id: ended.id });
    this.holders.forget();
  }
}
