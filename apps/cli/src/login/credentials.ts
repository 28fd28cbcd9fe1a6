import type { Environment } from '@sluice/config';
import { messageOf, UsageError } from '@sluice/contracts';
import { readFileSync } from 'node:fs';
import { readLogin } from './saved-login.js';
import { rootOf, tokenFor } from './sign-in-api.js';

/** Half of a token's life. */
const RENEW_AFTER_MS = 30 * 60_000;

export interface Credentials {
  url: string;
  /** Asked for each request, since a command can outlive a token. */
  key: () => Promise<string>;
}

function keyInFile(path: string): Promise<string> {
  try {
    return Promise.resolve(readFileSync(path, 'utf8').trim());
  } catch (error) {
    throw new UsageError(`SLUICE_API_KEY_FILE cannot be read: ${messageOf(error)}.`);
  }
}

/** The variables come first. A login is used only for the Sluice that gave it. */
export function credentialsIn(env: Environment, manages: boolean): Credentials {
  const given = env.url('SLUICE_URL', ['http', 'https']);
  const url = rootOf(given ?? 'http://127.0.0.1:8080');
  const key = (manages ? env.token('SLUICE_ADMIN_KEY') : undefined) ?? env.token('SLUICE_API_KEY');
  if (key !== undefined) return { url, key: () => Promise.resolve(key) };
  const path = env.text('SLUICE_API_KEY_FILE');
  if (path !== undefined) return { url, key: () => keyInFile(path) };
  const login = readLogin(env);
  if (!login || (given !== undefined && login.url !== url)) {
    const ways = manages
      ? 'Run "sluice login --manage", or put a managing key in SLUICE_API_KEY. Set SLUICE_ADMIN_KEY to use the admin key'
      : 'Set SLUICE_API_KEY to your key, or run "sluice login"';
    throw new UsageError(`${ways}. SLUICE_URL says where Sluice is.`);
  }
  let last = { token: '', atMs: 0 };
  return {
    url: login.url,
    key: async () => {
      if (Date.now() - last.atMs > RENEW_AFTER_MS)
        last = { token: (await tokenFor(env, login, manages)).token, atMs: Date.now() };
      return last.token;
    },
  };
}
