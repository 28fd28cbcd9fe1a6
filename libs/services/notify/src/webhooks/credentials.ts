// An address with Basic credentials is stored with them sealed in its fragment, which is never sent. So they are copied and
// removed with the address, wherever that is kept. Their key is its receiver's, and only that need follow SLUICE_SECRET.
import { HIDDEN_CREDENTIALS } from '@sluice/contracts';
import { createCipheriv, createDecipheriv, createHmac } from 'node:crypto';
import { unescape } from 'node:querystring';

const CIPHER = 'aes-256-gcm';
const MARK = '#sealed-credentials=';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

function derive(key: string, purpose: string): Buffer {
  return createHmac('sha256', key).update(purpose).digest();
}

export function hasSealedCredentials(stored: string): boolean {
  return stored.includes(MARK);
}

/** The same address always gives the same text, since deliveries take turns by it. The credentials open only for its origin. */
export function sealCredentials(url: URL, key: string): string {
  const plain = `${url.username}:${url.password}`;
  const nonce = derive(key, `nonce ${url.origin} ${plain}`).subarray(0, NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, derive(key, 'cipher'), nonce).setAAD(Buffer.from(url.origin));
  const sealed = Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
  return `${url.origin}${url.pathname}${url.search}${MARK}${sealed.toString('base64url')}`;
}

/** The value of an `Authorization` header. Undefined if they were sealed with another key. */
export function authorizationFor(stored: string, key: string): string | undefined {
  const sealed = Buffer.from(stored.split(MARK)[1] ?? '', 'base64url');
  try {
    const decipher = createDecipheriv(CIPHER, derive(key, 'cipher'), sealed.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAAD(Buffer.from(new URL(stored).origin)).setAuthTag(sealed.subarray(-TAG_BYTES));
    const plain = Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
    return `Basic ${Buffer.from(unescape(plain.toString())).toString('base64')}`;
  } catch {
    return undefined;
  }
}

/** A new address, with the credentials of a stored one. Undefined if that has none for this origin. */
export function withCredentialsOf(stored: string, url: URL): string | undefined {
  if (!hasSealedCredentials(stored) || new URL(stored).origin !== url.origin) return undefined;
  return `${url.origin}${url.pathname}${url.search}${stored.slice(stored.indexOf(MARK))}`;
}

export function shownAddress(stored: string): string {
  if (!hasSealedCredentials(stored)) return stored;
  return Object.assign(new URL(stored), { username: HIDDEN_CREDENTIALS, hash: '' }).href;
}
