import { existsSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { delimiter, join } from 'node:path';
import { describe } from '@jest/globals';
import { libfaketimePath } from './fake-clock.js';
import { systemPostgresDir } from './servers/system-postgres.js';
import { toolPath } from './tools.js';

export function onPath(program) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, program))
    .find((path) => existsSync(path));
}

function tool(name: string, path: string) {
  const isInstalled = process.env.SLUICE_TOOLS_DIR && existsSync(toolPath(path));
  return [isInstalled, `${name} is not installed; run .ci/install-tools`];
}

const hasOnlyLoopback = Object.values(networkInterfaces())
  .flat()
  .every(({ internal }) => internal);

const NEEDS = {
  redis: [onPath('redis-server'), 'redis-server is not on PATH'],
  chromium: [onPath('chromium'), 'chromium is not on PATH'],
  openssl: [onPath('openssl'), 'openssl is not on PATH'],
  libreoffice: [onPath('soffice'), 'LibreOffice is not on PATH'],
  helm: [onPath('helm'), 'helm is not on PATH'],
  prometheus: [onPath('prometheus') && onPath('promtool'), 'prometheus and promtool are not on PATH'],
  compose: tool('docker-compose', 'bin/docker-compose'),
  kubernetes: tool('kube-apiserver', 'bin/kube-apiserver'),
  pgbouncer: [onPath('pgbouncer'), 'pgbouncer is not on PATH'],
  faketime: [libfaketimePath(), 'libfaketime is not installed'],
  release: tool('The last release', 'release/packages.txt'),
  postgres: [systemPostgresDir(), 'pg_dump and its server are not installed'],
  pgvector: tool('Postgres with pgvector', 'pgvector/bin/postgres'),
  seaweedfs: tool('SeaweedFS', 'bin/weed'),
  valkey: tool('Valkey', 'bin/valkey-server'),
  postfix: [
    process.getuid() === 0 && tool('', 'postfix/usr/sbin/postfix')[0],
    'Postfix needs .ci/install-tools, and root',
  ],
  nginx: tool('nginx', 'bin/nginx'),
  llama: tool('llama-server', 'bin/llama-server'),
  codex: tool('Codex', 'bin/codex'),
  opencode: tool('opencode', 'bin/opencode'),
  python: tool("Python's openai", 'conda/bin/openai'),
  openrouterSdk: tool('@openrouter/sdk', 'npm/node_modules/@openrouter/sdk'),
  agentsSdk: tool('@openai/agents', 'npm/node_modules/@openai/agents'),
  isolation: [hasOnlyLoopback, 'the tests are not in a network namespace that has only loopback'],
  conformance: [process.env.SLUICE_CONFORMANCE_DIR, 'SLUICE_CONFORMANCE_DIR is not set'],
};

export function isPresent(need: keyof typeof NEEDS) {
  return Boolean(NEEDS[need][0]);
}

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
