import { describe } from '@jest/globals';
import { systemPostgresDir } from './system-postgres.js';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function onPath(program) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, program))
    .find((path) => existsSync(path));
}

const NEEDS = {
  redis: [onPath('redis-server'), 'redis-server is not on PATH'],
  chromium: [onPath('chromium'), 'chromium is not on PATH'],
  openssl: [onPath('openssl'), 'openssl is not on PATH'],
  helm: [onPath('helm'), 'helm is not on PATH'],
  prometheus: [onPath('prometheus') && onPath('promtool'), 'prometheus and promtool are not on PATH'],
  compose: [onPath('docker-compose'), 'docker-compose is not on PATH'],
  postgres: [systemPostgresDir(), 'pg_dump and its server are not installed'],
  conformance: [process.env.SLUICE_CONFORMANCE_DIR, 'SLUICE_CONFORMANCE_DIR is not set'],
};

export function describeNeeding(needs: (keyof typeof NEEDS)[], name, body) {
  const missing = needs.map((need) => NEEDS[need]).find(([present]) => !present);
  if (missing) describe.skip(`${name} [skipped: ${missing[1]}]`, body);
  else describe(name, body);
}

export type Mode = 'embedded' | 'distributed';

/** Runs a suite on one process with embedded Postgres, and on separate processes with Postgres and Redis. */
export function describeBothModes(name, body: (mode: Mode) => void, needs: (keyof typeof NEEDS)[] = []) {
  describeNeeding(needs, `${name}, embedded`, () => body('embedded'));
  describeNeeding([...needs, 'redis'], `${name}, distributed`, () => body('distributed'));
}

export function conformancePath(name) {
  return join(process.env.SLUICE_CONFORMANCE_DIR ?? '', name);
}
