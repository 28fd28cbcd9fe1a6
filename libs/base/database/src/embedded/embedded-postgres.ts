import { UsageError } from '@sluice/contracts';
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chownSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DataFolder } from './data-folder.js';
import { inCluster, type PostgresPrograms, preparePrograms } from './postgres-programs.js';
import { commandOf, freePort } from './processes.js';

const PID_FILE = 'postgres/postmaster.pid';
const LOG_FILE = 'postgres.log';
const POLL_MS = 20;
const LEFTOVER_WAIT_MS = 30_000;

const SERVER_SETTINGS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'max_connections=200',
  // Otherwise a failed statement's row, with its prompt, would be logged.
  'log_error_verbosity=terse',
  'log_checkpoints=off',
];

/** The pipe closes when Sluice ends, even by SIGKILL, so Postgres never outlives it. */
const WATCHDOG_SCRIPT = 'read _; kill -INT "$1"; rm -rf "$2"';

/** A Postgres server in the data folder, on a free loopback port, that lives as long as this process. */
export class EmbeddedPostgres {
  /** Resolves when the server has ended, whether or not it was asked to. */
  readonly exited: Promise<unknown>;
  private readonly watchdog: ChildProcess;

  private constructor(
    readonly url: string,
    private readonly server: ChildProcess,
    private readonly scratchDir: string,
  ) {
    this.exited = once(server, 'exit');
    this.watchdog = spawn('sh', ['-c', WATCHDOG_SCRIPT, 'sh', String(server.pid), scratchDir], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
  }

  /** The caller must hold the folder's lock. */
  static async start(folder: DataFolder, fixedPort?: number): Promise<EmbeddedPostgres> {
    const clusterDir = join(folder.path, 'postgres');
    const programs = preparePrograms(clusterDir);
    try {
      if (!existsSync(clusterDir)) await createCluster(programs, clusterDir, folder.secret('postgres-password'));
      // A folder that root has copied or restored belongs to root.
      if (programs.account && statSync(clusterDir).uid === 0) {
        execFileSync('chown', ['-R', `${programs.account.uid}:${programs.account.gid}`, clusterDir]);
      }
      await stopLeftoverServer(folder);
      const port = fixedPort ?? (await freePort());
      const server = await launch(programs, folder, port);
      return new EmbeddedPostgres(urlOf(folder, port), server, programs.scratchDir);
    } catch (error) {
      rmSync(programs.scratchDir, { recursive: true, force: true });
      throw error;
    }
  }

  /** The address of the server that another process runs in this folder. */
  static runningUrl(folder: DataFolder): string | undefined {
    const { pid, port } = readPidFile(folder);
    return isPostgres(pid) ? urlOf(folder, port) : undefined;
  }

  async stop(): Promise<void> {
    this.watchdog.kill('SIGKILL');
    this.server.kill('SIGINT');
    await this.exited;
    rmSync(this.scratchDir, { recursive: true, force: true });
  }
}

function urlOf(folder: DataFolder, port: number): string {
  return `postgres://sluice:${folder.secret('postgres-password')}@127.0.0.1:${port}/postgres`;
}

export function readPidFile(folder: DataFolder): { pid: number; port: number; ready: boolean } {
  const lines = (folder.read(PID_FILE) ?? '').split('\n');
  return { pid: Number(lines[0]), port: Number(lines[3]), ready: lines[7]?.trim() === 'ready' };
}

function isPostgres(pid: number): boolean {
  return commandOf(pid)?.includes('/native/bin/postgres -D') ?? false;
}

/** Builds the cluster under another name first, so that an interrupted first start leaves nothing half made. */
async function createCluster(programs: PostgresPrograms, clusterDir: string, password: string): Promise<void> {
  const draftDir = `${clusterDir}.new`;
  const passwordFile = join(programs.scratchDir, 'password');
  rmSync(draftDir, { recursive: true, force: true, maxRetries: 5 });
  mkdirSync(draftDir, { mode: 0o700 });
  writeFileSync(passwordFile, password, { mode: 0o600 });
  if (programs.account) {
    for (const path of [draftDir, passwordFile]) chownSync(path, programs.account.uid, programs.account.gid);
  }
  const { path, options } = inCluster(programs, draftDir);
  const flags = [
    '--username=sluice',
    `--pwfile=${passwordFile}`,
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    '--locale=C',
  ];
  const initdb = spawn(join(programs.binDir, 'initdb'), ['-D', path, ...flags], {
    ...options,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let complaint = '';
  initdb.stderr.on('data', (text: Buffer) => (complaint += text.toString()));
  await once(initdb, 'close');
  rmSync(passwordFile);
  if (initdb.exitCode !== 0)
    throw new UsageError(`Cannot create the database in ${clusterDir}: ${lastError(complaint)}.`);
  renameSync(draftDir, clusterDir);
}

/** After a crash the previous server may still be shutting down, or may have left its pid file behind. */
async function stopLeftoverServer(folder: DataFolder): Promise<void> {
  const { pid } = readPidFile(folder);
  try {
    if (isPostgres(pid)) process.kill(pid, 'SIGINT');
  } catch {
    // It has just ended by itself.
  }
  const deadline = Date.now() + LEFTOVER_WAIT_MS;
  while (isPostgres(pid)) {
    if (Date.now() > deadline) throw new UsageError(`Postgres (process ${pid}) still uses ${folder.path}: stop it.`);
    await sleep(POLL_MS);
  }
  rmSync(join(folder.path, PID_FILE), { force: true });
}

async function launch(programs: PostgresPrograms, folder: DataFolder, port: number): Promise<ChildProcess> {
  const { path, options } = inCluster(programs, join(folder.path, 'postgres'));
  const flags = ['-D', path, '-p', String(port), ...SERVER_SETTINGS.flatMap((setting) => ['-c', setting])];
  const deadline = Date.now() + LEFTOVER_WAIT_MS;
  while (true) {
    const log = openSync(join(folder.path, LOG_FILE), 'w', 0o600);
    const server = spawn(join(programs.binDir, 'postgres'), flags, { ...options, stdio: ['ignore', log, log] });
    closeSync(log);
    await once(server, 'spawn');
    while (server.exitCode === null && server.signalCode === null) {
      if (readPidFile(folder).ready) return server;
      await sleep(POLL_MS);
    }
    // The children of a killed server take a moment to notice, and Postgres will not start beside them.
    const reason = lastError(folder.read(LOG_FILE) ?? '');
    if (!reason.includes('still in use') || Date.now() > deadline) {
      throw new UsageError(`The embedded Postgres in ${folder.path} did not start: ${reason}.`);
    }
  }
}

function lastError(output: string): string {
  const lines = output.trim().split('\n');
  return (lines.findLast((line) => /FATAL|PANIC|error/.test(line)) ?? lines.at(-1) ?? '').replace(/^.*FATAL: +/, '');
}
