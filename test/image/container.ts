import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Program } from '../support/processes.js';

const STORE = process.env.SLUICE_IMAGE_STORE ?? '';
const OWN_STORE = ['--root', join(STORE, 'root'), '--runroot', join(STORE, 'run'), '--storage-driver', 'overlay'];

function buildah(...args: string[]) {
  return execFileSync('buildah', [...OWN_STORE, ...args], { encoding: 'utf8' }).trim();
}

/** The image's own entry point, command, user and volumes. */
export function imageConfig() {
  return JSON.parse(buildah('inspect', '--type', 'image', 'sluice')).OCIv1.config;
}

function descendantsOf(pid: number | string): string[] {
  const tasks = execFileSync('sh', ['-c', `cat /proc/${pid}/task/*/children`], { encoding: 'utf8' });
  return (tasks.match(/\d+/g) ?? []).flatMap((child) => [child, ...descendantsOf(child)]);
}

interface Options {
  env?: Record<string, string>;
  /** Each as `source:target`, perhaps with `:ro`. */
  volumes?: string[];
  /** It sees no process but its own, as under a container engine. */
  hasOwnPids?: boolean;
}

/** One command in a fresh container of the image. It shares the test's network, which has only loopback. */
export class Container extends Program {
  constructor(command: string[], { env = {}, volumes = [], hasOwnPids = false }: Options = {}) {
    const name = buildah('from', '--pull-never', 'sluice');
    // Unlike an engine, buildah would put an empty volume over the one that is given.
    for (const volume of volumes) buildah('config', '--volume', `${volume.split(':')[1]}-`, name);
    const flags = [
      ...Object.entries(env).flatMap((pair) => ['--env', pair.join('=')]),
      ...volumes.flatMap((volume) => ['--volume', volume]),
    ];
    const run = ['buildah', ...OWN_STORE, 'run', '--isolation', 'chroot', ...flags, name, '--', ...command];
    const [program, ...args] = hasOwnPids
      ? ['unshare', '--pid', '--fork', '--mount-proc', '--kill-child', ...run]
      : run;
    super(program, args);
  }

  /** Of the command itself, which is what an engine signals. */
  get pid() {
    return descendantsOf(this.child.pid).find((pid) =>
      readFileSync(`/proc/${pid}/cmdline`, 'utf8').startsWith('/usr/local/bin/node\0'),
    );
  }

  get uid() {
    return /^Uid:\s+(\d+)/m.exec(readFileSync(`/proc/${this.pid}/status`, 'utf8'))[1];
  }

  override stop(signal: NodeJS.Signals = 'SIGTERM') {
    const pid = this.isRunning && this.pid;
    if (pid) process.kill(Number(pid), signal);
    return this.exited;
  }
}

/** Fills a new volume from the image's folder, with its owner, as an engine does. */
export function newVolume(target: string, path: string) {
  const name = buildah('from', '--pull-never', 'sluice');
  execFileSync('cp', ['-a', join(buildah('mount', name), target), path]);
  return `${path}:${target}`;
}
