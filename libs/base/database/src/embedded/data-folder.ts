import { codeOf, messageOf, UsageError } from '@sluice/contracts';
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import {
  closeSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { commandOf } from './processes.js';

const LOCK_FILE = 'sluice.lock';
const SHARED_LOCK_FILE = 'containers.lock';
const IS_TAKEN = 75;

/** The folder that holds an embedded installation's database and secrets. One process at a time may own it. */
export class DataFolder {
  private held: number | undefined;

  constructor(readonly path: string) {}

  /** The id of the live process that owns the folder. */
  owner(): number | undefined {
    const [pid = '', ...command] = (this.read(LOCK_FILE) ?? '').split('\n');
    // In a restarted container this process, or one of its threads, has the same id as the one that died.
    const isOwn = Number(pid) === process.pid || existsSync(`/proc/self/task/${Number(pid)}`);
    return !isOwn && commandOf(Number(pid)) === command.join('\n') ? Number(pid) : undefined;
  }

  lock(): void {
    const lock = join(this.path, LOCK_FILE);
    const draft = `${lock}.${process.pid}`;
    try {
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      if (this.owner() === undefined) this.keepContainersOut();
      writeFileSync(draft, `${process.pid}\n${commandOf(process.pid) ?? ''}`);
      if (existsSync(lock) && this.owner() === undefined) rmSync(lock, { force: true });
      // Linking fails if the name is taken, and never shows a half-written file.
      linkSync(draft, lock);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      throw new UsageError(
        codeOf(error) === 'EEXIST' && existsSync(lock)
          ? `Another Sluice (process ${this.owner() ?? 'unknown'}) is using the data folder ${this.path}: stop it, or set SLUICE_DATA_DIR to another folder.`
          : `Cannot use ${this.path} as the data folder (SLUICE_DATA_DIR): ${messageOf(error)}.`,
      );
    } finally {
      if (existsSync(draft)) rmSync(draft);
    }
  }

  unlock(): void {
    rmSync(join(this.path, LOCK_FILE), { force: true });
    if (this.held !== undefined) closeSync(this.held);
    this.held = undefined;
  }

  /**
   * A container cannot see another's processes, and a second Postgres would ruin the data. Node has no `flock`, but the
   * program's lock stays with this process's descriptor. A system without that program goes without.
   */
  private keepContainersOut(): void {
    const descriptor = openSync(join(this.path, SHARED_LOCK_FILE), 'a', 0o600);
    const flags = ['--nonblock', `--conflict-exit-code=${IS_TAKEN}`, '3'];
    if (spawnSync('flock', flags, { stdio: ['ignore', 'ignore', 'ignore', descriptor] }).status !== IS_TAKEN) {
      this.held = descriptor;
      return;
    }
    closeSync(descriptor);
    throw new UsageError(
      `Another Sluice is using the data folder ${this.path}, perhaps in another container: stop it, or run this command in its container.`,
    );
  }

  /** A random secret that is made on first use and then kept. */
  secret(name: string): string {
    const kept = this.read(name);
    if (kept) return kept.trim();
    const secret = randomBytes(32).toString('base64url');
    const file = join(this.path, name);
    try {
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      writeFileSync(`${file}.new`, secret, { mode: 0o600, flush: true });
      renameSync(`${file}.new`, file);
    } catch (error) {
      throw new UsageError(
        `Cannot keep a secret in ${this.path} (SLUICE_DATA_DIR, SLUICE_SECRET): ${messageOf(error)}.`,
      );
    }
    return secret;
  }

  read(name: string): string | undefined {
    try {
      return readFileSync(join(this.path, name), 'utf8');
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw new UsageError(`Cannot read the data folder ${this.path} (SLUICE_DATA_DIR): ${messageOf(error)}.`);
    }
  }
}
