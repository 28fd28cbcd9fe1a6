import { expect } from '@jest/globals';
import { freePort } from '@sluice/database/embedded';
import { chmodSync } from 'node:fs';
import { eventually } from '../../support/eventually.js';
import type { Home } from './home.js';

/** In transaction mode, before the server and for the user of this URL. Gives its port. */
export async function startPgBouncer(home: Home, { port: serverPort, username, password }: URL) {
  const port = await freePort();
  const users = home.write('users.txt', `"${username}" "${password}"\n`);
  const settings = `listen_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =\nauth_type = scram-sha-256\nauth_file = ${users}`;
  const config = home.write(
    'pgbouncer.ini',
    `[databases]\n* = host=127.0.0.1 port=${serverPort}\n[pgbouncer]\n${settings}\npool_mode = transaction\ndefault_pool_size = 6\n`,
  );
  chmodSync(home.path, 0o755);
  const program = home.spawn('pgbouncer', [...(process.getuid() === 0 ? ['-u', 'nobody'] : []), config]);
  await eventually(() => expect(program.stderr).toContain('process up'));
  return String(port);
}
