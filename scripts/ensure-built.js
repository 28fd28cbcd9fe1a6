// Installs and builds whatever is missing or stale. It runs before anything is installed, on the host's Node 20 or
// later, so it is plain JavaScript with no dependencies.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const BUILD_INPUTS = ['apps', 'libs', 'prisma', 'scripts', 'package.json', 'package-lock.json', '.swcrc'];
const BUILD_OUTPUTS = /generated|node_modules|\.test\.ts$/;

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** @param {string} path @returns {string[]} */
function filesUnder(path) {
  if (BUILD_OUTPUTS.test(path) || !existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** @param {string[]} paths @returns {string} */
function fingerprint(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

/**
 * Runs npm unless the stamp shows that it has already run on these inputs.
 * @param {string} notice @param {string[]} npmArguments @param {string[]} inputs @param {string} stampFile
 * @returns {void}
 */
function ensure(notice, npmArguments, inputs, stampFile) {
  const current = fingerprint(inputs);
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === current) return;
  console.error(notice);
  const { status } = spawnSync('npm', [...npmArguments, '--loglevel=error'], { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stampFile, current);
}

const install = ['ci', '--ignore-scripts', '--include=dev', '--include=optional'];
const installStamp = 'node_modules/.sluice-installed';
// As npm's own `prepare` step, the install has just happened.
if (process.argv.includes('--installed')) writeFileSync(installStamp, fingerprint(['package-lock.json']));
ensure('Installing dependencies…', install, ['package-lock.json'], installStamp);
ensure('Building…', ['run', '--silent', 'build'], BUILD_INPUTS, 'dist/.sluice-built');
