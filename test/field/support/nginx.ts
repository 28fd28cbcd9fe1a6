import { freePort } from '@sluice/database/embedded';
import { eventually } from '../../support/eventually.js';
import type { Home } from './home.js';

export async function startNginx(home: Home, location: string, port?: number) {
  const address = `127.0.0.1:${port ?? (await freePort())}`;
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${use};`);
  const config = home.write(
    'nginx.conf',
    // Under root it would look for the group `nobody`, which Debian lacks.
    `${process.getuid() === 0 ? 'user root;' : ''} daemon off; master_process off; pid nginx.pid; events {}
     http { access_log off; ${folders.join(' ')} server { listen ${address}; ${location} } }`,
  );
  home.spawn('nginx', ['-p', home.path, '-c', config, '-e', 'stderr']);
  await eventually(() => fetch(`http://${address}/healthz`));
  return `http://${address}`;
}
