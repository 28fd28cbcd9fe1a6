import { Injectable } from '@nestjs/common';
import { conflict } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { createCipheriv, createDecipheriv, createHmac, hash, randomBytes } from 'node:crypto';
import type { Actor } from './actor.js';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** It waits for a twin's transaction. Each new row clears away more old ones than it adds, so no routine is needed. */
const BEGIN = statement<object>(
  'begin_kept_answer',
  `WITH old AS (
     DELETE FROM kept_answers WHERE id = ANY(ARRAY(
       SELECT id FROM kept_answers WHERE expires_at <= now() AND id <> $id LIMIT 100 FOR UPDATE SKIP LOCKED
     ))
   )
   INSERT INTO kept_answers AS k (id, request_hash, expires_at) VALUES ($id, $requestHash, now() + interval '10 min')
   ON CONFLICT (id) DO UPDATE SET request_hash = excluded.request_hash, sealed = NULL, expires_at = excluded.expires_at
   WHERE k.expires_at <= now() RETURNING id`,
);

const FIND = statement<{ requestHash: string; sealed: Buffer | null }>(
  'find_kept_answer',
  'SELECT request_hash AS "requestHash", sealed FROM kept_answers WHERE id = $id',
);
const KEEP = statement(
  'keep_answer',
  `UPDATE kept_answers SET sealed = $sealed, user_slug = $user, expires_at = now() + interval '24 h' WHERE id = $id`,
);
const GIVE_UP = statement('give_up_kept_answer', 'DELETE FROM kept_answers WHERE id = $id AND sealed IS NULL');
const ERASE = statement(
  'erase_kept_answers',
  `UPDATE kept_answers SET sealed = '' WHERE user_slug = $user AND sealed <> ''`,
);

/** A change that has an Idempotency-Key. */
export interface Repeatable {
  actor: Actor;
  /** The key, token or cookie that came with it. */
  credential: string;
  idempotencyKey: string;
  requestHash: string;
}

function idOf({ actor, idempotencyKey }: Repeatable): string {
  return hash('sha256', JSON.stringify([actor.name, actor.key?.id, idempotencyKey]));
}

function cipherKeyOf({ credential, idempotencyKey }: Repeatable): Buffer {
  return createHmac('sha256', credential).update(`kept answer ${idempotencyKey}`).digest();
}

function seal(text: string, key: Buffer): Buffer {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, key, nonce);
  return Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]);
}

function open(sealed: Buffer, key: Buffer): string | undefined {
  try {
    const cipher = createDecipheriv(CIPHER, key, sealed.subarray(0, NONCE_BYTES)).setAuthTag(
      sealed.subarray(-TAG_BYTES),
    );
    return Buffer.concat([cipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), cipher.final()]).toString();
  } catch {
    return undefined;
  }
}

/** Lets a change be sent again after its reply was lost. An answer can hold a new secret, so only its own credential opens it. */
@Injectable()
export class KeptAnswers {
  constructor(private readonly database: Database) {}

  /** Gives the earlier answer if there is one. Otherwise the change is now under way, until `keep` or `giveUp`. */
  async begin(change: Repeatable): Promise<{ answer: unknown } | undefined> {
    const [id, { requestHash }] = [idOf(change), change];
    if ((await this.database.query(BEGIN, { id, requestHash })).length > 0) return undefined;
    const [row] = await this.database.query(FIND, { id });
    if (!row?.sealed)
      throw conflict(
        'request_in_progress',
        'A request with this Idempotency-Key is still under way. Try again shortly.',
      );
    if (row.requestHash !== requestHash)
      throw conflict(
        'idempotency_conflict',
        'This Idempotency-Key was used for another request, which was carried out.',
      );
    const text = open(row.sealed, cipherKeyOf(change));
    if (text !== undefined) return JSON.parse(text) as { answer: unknown };
    throw conflict(
      'idempotency_conflict',
      'This request was carried out already. Its answer has been erased, or is only for the credential that first sent it.',
    );
  }

  /** `user` is whoever's content the answer may hold, such as a file's name. */
  async keep(change: Repeatable, answer: unknown, user: string | undefined): Promise<void> {
    const sealed = seal(JSON.stringify({ answer }), cipherKeyOf(change));
    await this.database.query(KEEP, { id: idOf(change), sealed, user });
  }

  /** Within a transaction that has failed there is nothing to undo, and elsewhere the row runs out by itself. */
  async giveUp(change: Repeatable): Promise<void> {
    await this.database.query(GIVE_UP, { id: idOf(change) }).catch(() => undefined);
  }

  async eraseOf(user: string): Promise<void> {
    await this.database.query(ERASE, { user });
  }
}
