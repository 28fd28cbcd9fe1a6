import type { Settings } from '@sluice/config';
import { ApiError, fault } from '@sluice/contracts';
import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';

const CIPHER = 'aes-256-gcm';

interface Key {
  bytes: Buffer;
  /** Tells processes whether they have the same secret, without giving it away. */
  mark: string;
}

function keyFrom(secret: string): Key {
  const derive = (purpose: string, length: number): Buffer =>
    Buffer.from(hkdfSync('sha256', secret, '', purpose, length));
  return { bytes: derive('sluice stored secrets', 32), mark: derive('sluice secret mark', 8).toString('hex') };
}

function openWith({ bytes }: Key, stored: string): string | undefined {
  const part = (index: number): Buffer => Buffer.from(stored.split('.')[index] ?? '', 'base64url');
  try {
    const decipher = createDecipheriv(CIPHER, bytes, part(1), { authTagLength: 16 }).setAuthTag(part(3));
    return Buffer.concat([decipher.update(part(2)), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}

function misconfigured(message: string): ApiError {
  return new ApiError(fault(503, 'secret_unavailable', message), { 'x-should-retry': 'false' });
}

const NO_SECRET =
  'Storing or using a secret needs SLUICE_SECRET to be set, to the same value on every gateway and worker.';

/** Undefined for a secret that is as long and varied as a random one. */
export function weakSecretWarning(secret: string): string | undefined {
  if (secret.length >= 32 && new Set(secret).size >= 8) return undefined;
  return 'SLUICE_SECRET is easy to guess: rotate to 32 or more random characters, such as those of "openssl rand -hex 32".';
}

/** Encrypts secrets for storage, with keys derived from SLUICE_SECRET and SLUICE_SECRET_PREVIOUS. */
export class SecretBox {
  /** The current one first. */
  private readonly keys: Key[];
  /** The marks of each other process that is running. */
  private others: string[][] = [];

  constructor({ secret, previousSecret }: Pick<Settings, 'secret' | 'previousSecret'>) {
    this.keys = secret === undefined ? [] : [...new Set([secret, previousSecret ?? secret])].map(keyFrom);
  }

  get marks(): string[] {
    return this.keys.map(({ mark }) => mark);
  }

  /** Another process may be able to open what this one cannot. */
  get othersHaveMore(): boolean {
    return this.others.flat().some((mark) => !this.marks.includes(mark));
  }

  /** Some process has secrets, and none of them is one of ours. */
  get isStranger(): boolean {
    return this.others.some((marks) => marks.length > 0 && !marks.some((mark) => this.marks.includes(mark)));
  }

  /** Every process has the same current secret. */
  get isAgreed(): boolean {
    return this.others.every(([current]) => current === this.marks[0]);
  }

  noteOthers(others: string[][]): void {
    this.others = others;
  }

  /** Halfway through a rotation, this uses the secret that all processes have. */
  seal(text: string): string {
    const key = this.keys.find(({ mark }) => this.others.every((marks) => marks.includes(mark))) ?? this.keys[0];
    if (!key) throw misconfigured(NO_SECRET);
    const nonce = randomBytes(12);
    const cipher = createCipheriv(CIPHER, key.bytes, nonce);
    const sealed = Buffer.concat([cipher.update(text), cipher.final()]);
    return ['v1', ...[nonce, sealed, cipher.getAuthTag()].map((part) => part.toString('base64url'))].join('.');
  }

  open(stored: string): string {
    for (const key of this.keys) {
      const text = openWith(key, stored);
      if (text !== undefined) return text;
    }
    throw misconfigured(
      this.keys.length === 0
        ? NO_SECRET
        : 'The secret was stored under another SLUICE_SECRET. Give that as SLUICE_SECRET_PREVIOUS, or store the secret again.',
    );
  }

  sealedUnder(stored: string): 'current' | 'previous' | 'unknown' {
    const index = this.keys.findIndex((key) => openWith(key, stored) !== undefined);
    return (['current', 'previous'] as const)[index] ?? 'unknown';
  }

  canOpen(stored: string): boolean {
    return this.sealedUnder(stored) !== 'unknown';
  }
}
