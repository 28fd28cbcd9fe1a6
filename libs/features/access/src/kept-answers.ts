import { Injectable } from '@nestjs/common';
import { conflict } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { createCipheriv, createDecipheriv, createHmac, hash, randomBytes } from 'node:crypto';
import type { Actor } from './actor.js';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

const LOCK = statement('lock_kept_answer', `SELECT pg_advisory_xact_lock(hashtext('kept answers'), hashtext($id))`);

const FIND = statement<{ requestHash: string; sealed: Buffer }>(
  'find_kept_answer',
  'SELECT request_hash AS "requestHash", sealed FROM kept_answers WHERE id = $id AND expires_at > now()',
);

/** Each new answer clears away more old ones than it adds, so no routine is needed. */
const KEEP = statement(
  'keep_answer',
  `WITH old AS (
     DELETE FROM kept_answers WHERE id = ANY(ARRAY(
       SELECT id FROM kept_answers WHERE expires_at <= now() AND id <> $id LIMIT 100 FOR UPDATE SKIP LOCKED
     ))
   )
   INSERT INTO kept_answers (id, request_hash, sealed, expires_at) VALUES ($id, $requestHash, $sealed, now() + interval '24 h')
   ON CONFLICT (id) DO UPDATE SET request_hash = excluded.request_hash, sealed = excluded.sealed, expires_at = excluded.expires_at`,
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
  const cipher = createDecipheriv(CIPHER, key, sealed.subarray(0, NONCE_BYTES)).setAuthTag(sealed.subarray(-TAG_BYTES));
  try {
    return Buffer.concat([cipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), cipher.final()]).toString();
  } catch {
    return undefined;
  }
}

/** Lets a change be sent again after its reply was lost. An answer can hold a new secret, so only its own credential opens it. */
@Injectable()
export class KeptAnswers {
  constructor(private readonly database: Database) {}

  /** Within a change, it waits for a twin that is under way. */
  async find(change: Repeatable): Promise<{ answer: unknown } | undefined> {
    const id = idOf(change);
    await this.database.query(LOCK, { id });
    const [row] = await this.database.query(FIND, { id });
    if (!row) return undefined;
    if (row.requestHash !== change.requestHash)
      throw conflict(
        'idempotency_conflict',
        'This Idempotency-Key was used for another request, which was carried out.',
      );
    const text = open(row.sealed, cipherKeyOf(change));
    if (text !== undefined) return JSON.parse(text) as { answer: unknown };
    throw conflict(
      'idempotency_conflict',
      'This request was carried out already. Only the credential that first sent it can get its answer again.',
    );
  }

  async keep(change: Repeatable, answer: unknown): Promise<void> {
    const sealed = seal(JSON.stringify({ answer }), cipherKeyOf(change));
    await this.database.query(KEEP, { id: idOf(change), requestHash: change.requestHash, sealed });
  }
}
