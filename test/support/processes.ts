import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { eventually } from './eventually.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export class Program {
  stdout = '';
  stderr = '';
  readonly child: ChildProcess;
  readonly exited: Promise<number | null>;

  constructor(command: string, args: string[], env = {}, options = {}) {
    this.child = spawn(command, args, {
      // Not UTC, in which a forgotten offset would go unseen.
      env: { PATH: process.env.PATH, TZ: 'America/New_York', ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      ...options,
    });
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.exited = once(this.child, 'close').then(([status]) => status);
  }

  get isRunning() {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  /** Waits for the pattern on standard output, and returns its first group. */
  async printed(pattern: RegExp, limitMs = 60_000) {
    await eventually(() => {
      if (this.isRunning && !pattern.test(this.stdout))
        throw new Error(`No ${pattern} in: ${this.stdout}${this.stderr}`);
    }, limitMs);
    if (!this.isRunning) await this.exited;
    const match = pattern.exec(this.stdout);
    if (!match) throw new Error(`It ended without printing ${pattern}: ${this.stdout}${this.stderr}`);
    return match[1];
  }

  /** The ids of the processes that it has started. Only Linux tells. */
  get childIds() {
    return readFileSync(`/proc/${this.child.pid}/task/${this.child.pid}/children`, 'utf8').match(/\d+/g) ?? [];
  }

  signal(name: NodeJS.Signals) {
    this.child.kill(name);
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.child.kill(signal);
    return this.exited;
  }

  async result() {
    return { status: await this.exited, stdout: this.stdout, stderr: this.stderr };
  }
}

export function sluice(args: string[], env = {}, options = {}, root = ROOT) {
  return new Program(process.execPath, [join(root, 'bin/sluice.js'), ...args], env, options);
}

export function listeningUrl(program: Program) {
  return program.printed(/listening on (\S+)\n/);
}

export function errorsIn(log: string) {
  return log.split('\n').filter((line) => line.includes('"level":"error"'));
}

export function scratchFolder() {
  return mkdtempSync(join(tmpdir(), 'sluice-test-'));
}

export function removeFolder(path: string) {
  rmSync(path, { recursive: true, force: true, maxRetries: 10 });
}
