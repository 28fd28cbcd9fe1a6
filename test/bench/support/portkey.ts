import { freePort } from '@sluice/database/embedded';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually } from '../../support/eventually.js';
import { Program } from '../../support/processes.js';
import type { Target } from './load.js';

const VERSION = '1.15.2';

/** It has no setting for its address, and would listen on all. And it fails on a stream, whose headers Node makes read-only. */
const PRELOAD = `import { Server } from 'node:net';
const { listen } = Server.prototype;
Server.prototype.listen = function (port, ...rest) {
  return listen.call(this, port, '127.0.0.1', rest.find((given) => typeof given === 'function'));
};
const { fetch, Response } = globalThis;
globalThis.fetch = async (...given) => {
  const response = await fetch(...given);
  return response.headers.get('content-type') === 'text/event-stream' ? new Response(response.body, response) : response;
};`;

/** Installs the Portkey gateway outside the checkout, on first use, and starts it in front of the upstream. */
export async function startPortkey(upstreamUrl: string): Promise<Target & { program: Program }> {
  const folder = join(tmpdir(), `sluice-bench-portkey-${process.getuid()}-${VERSION}`);
  const entry = join(folder, 'node_modules/@portkey-ai/gateway/build/start-server.js');
  if (!existsSync(entry)) {
    mkdirSync(folder, { recursive: true });
    const install = [
      'install',
      '--prefix',
      folder,
      '--ignore-scripts',
      '--loglevel=error',
      `@portkey-ai/gateway@${VERSION}`,
    ];
    execFileSync('npm', install, { stdio: ['ignore', 'ignore', 'inherit'] });
  }
  writeFileSync(join(folder, 'preload.mjs'), PRELOAD);
  const port = await freePort();
  const args = ['--import', './preload.mjs', entry, '--headless', `--port=${port}`];
  const program = new Program(process.execPath, args, { NODE_ENV: 'production' }, { cwd: folder });
  const origin = `http://127.0.0.1:${port}`;
  await eventually(() => fetch(origin));
  const headers = {
    authorization: 'Bearer none',
    'x-portkey-provider': 'openai',
    'x-portkey-custom-host': upstreamUrl,
  };
  return { origin, path: '/v1/chat/completions', headers: [headers], program };
}
