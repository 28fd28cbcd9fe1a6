#!/usr/bin/env node
// Starts on the host's Node. Sluice's dependencies need a newer one than 20, so the package brings its own.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);

/** @returns {string | undefined} */
function bundledNode() {
  const name = `node-${process.platform === 'darwin' ? 'bin-' : ''}${process.platform}-${process.arch}`;
  try {
    return createRequire(import.meta.url).resolve(`${name}/bin/node`);
  } catch {
    return undefined;
  }
}

/** @param {string} program @returns {void} */
function relaunch(program) {
  const child = spawn(program, [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, SLUICE_RELAUNCHED: '1' },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => child.kill(/** @type {NodeJS.Signals} */ (signal)));
  }
  child.on('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal ?? 'SIGKILL']));
}

const isUsable = major > 22 || (major === 22 && minor >= 15);
// Telemetry reaches a proxy through Node's own support for one, which came later.
const isPreferred = major > 24 || (major === 24 && minor >= 5) || (major === 22 && minor >= 21);
const node = isPreferred ? undefined : bundledNode();

const bundle = new URL('../dist/sluice.js', import.meta.url);

if (!existsSync(bundle)) {
  console.error('Sluice has not been built yet. Run "npm start" in its folder once.');
  process.exitCode = 1;
} else if (node) {
  relaunch(node);
} else if (isUsable) {
  if (process.env.SLUICE_RELAUNCHED) {
    // SIGKILL cannot be forwarded, so the launcher's death stands in for it.
    process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
    process.channel?.unref();
  }
  // Most of a start goes on compiling the dependencies. The cache lives where only the package's owner can write.
  (await import('node:module')).enableCompileCache(
    fileURLToPath(new URL('../node_modules/.cache/node', import.meta.url)),
  );
  await import(bundle.href);
} else {
  console.error(`Sluice needs Node 22.15 or later on this platform, but this is Node ${process.versions.node}.`);
  process.exitCode = 1;
}
