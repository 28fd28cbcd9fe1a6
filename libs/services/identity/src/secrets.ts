import { hash, randomBytes } from 'node:crypto';

export function generateKey(prefix: string): string {
  return prefix + randomBytes(24).toString('hex');
}

/** Generated keys hold 192 random bits, so a fast hash is as safe as a slow one. */
export function hashKey(key: string): string {
  return hash('sha256', key);
}
