import type { Environment } from '@sluice/config';
import { asObject, isText, tryParseJson } from '@sluice/contracts';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export interface SavedLogin {
  url: string;
  secret: string;
  /** Dollars a day. */
  limit?: string;
}

export function loginPath(env: Environment): string {
  return join(env.text('XDG_CONFIG_HOME') ?? join(homedir(), '.config'), 'sluice', 'login.json');
}

export function readLogin(env: Environment): SavedLogin | undefined {
  const path = loginPath(env);
  const { url, secret, limit } = asObject(existsSync(path) ? tryParseJson(readFileSync(path, 'utf8')) : undefined);
  return isText(url) && isText(secret) ? { url, secret, limit: isText(limit) ? limit : undefined } : undefined;
}

export function saveLogin(env: Environment, login: SavedLogin): void {
  const path = loginPath(env);
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // A new file, so that it never has an older one's wider permissions.
  writeFileSync(`${path}.${process.pid}`, JSON.stringify(login), { mode: 0o600 });
  renameSync(`${path}.${process.pid}`, path);
}

export function forgetLogin(env: Environment): void {
  rmSync(loginPath(env), { force: true });
}
