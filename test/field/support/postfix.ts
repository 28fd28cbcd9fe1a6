import { freePort } from '@sluice/database/embedded';
import { chmodSync, chownSync, mkdirSync, readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { eventually } from '../../support/eventually.js';
import type { Program } from '../../support/processes.js';
import { toolPath } from '../../support/tools.js';
import { Home } from './home.js';

const NOBODY = 65_534;

/** Debian's Postfix on loopback. It has no way to deliver, so what it accepts stays in its queue. It knows no local user. */
export class Postfix {
  port: number;
  private readonly home = new Home();
  private master: Program;

  get queuedCount() {
    return readdirSync(join(this.home.path, 'queue/incoming')).filter((name) => /^[0-9A-F]+$/.test(name)).length;
  }

  /** Starts, or starts again with the other setting. */
  async start({ relays }: { relays: boolean }) {
    await this.master?.stop();
    this.port ??= await freePort();
    const { path } = this.home;
    chmodSync(path, 0o755);
    for (const name of ['data', 'queue/pid', 'queue/public', 'queue/private', 'queue/incoming']) {
      mkdirSync(join(path, name), { recursive: true });
      chownSync(join(path, name), NOBODY, NOBODY);
    }
    const programs = toolPath('postfix/usr/lib/postfix');
    const settings = {
      compatibility_level: '3.6',
      ...{ queue_directory: `${path}/queue`, data_directory: `${path}/data`, meta_directory: path },
      ...{ daemon_directory: `${programs}/sbin`, shlib_directory: programs },
      ...{ mail_owner: 'nobody', default_privs: 'daemon', setgid_group: 'mail' },
      ...{ myhostname: 'mail.example.net', mydestination: 'example.net', inet_protocols: 'ipv4' },
      ...{ alias_maps: '', local_recipient_maps: 'inline:{postmaster=1}', smtpd_peername_lookup: 'no' },
      ...{ import_environment: 'MAIL_CONFIG LD_LIBRARY_PATH', in_flow_delay: '0' },
      ...{ maillog_file: `${path}/data/log`, maillog_file_prefixes: path },
      mynetworks: relays ? '127.0.0.0/8' : '192.0.2.0/24',
      smtpd_relay_restrictions: 'permit_mynetworks, reject_unauth_destination',
    };
    this.home.write(
      'main.cf',
      Object.entries(settings)
        .map((pair) => `${pair.join(' = ')}\n`)
        .join(''),
    );
    const services = [
      `127.0.0.1:${this.port} inet n - n - - smtpd`,
      'cleanup unix n - n - 0 cleanup',
      'rewrite unix - - n - - trivial-rewrite',
      'anvil unix - - n - 1 anvil',
      'proxymap unix - - n - - proxymap',
      'postlog unix-dgram n - n - 1 postlogd',
    ];
    this.home.write('master.cf', `${services.join('\n')}\n`);
    this.master = this.home.spawn(`${programs}/sbin/master`, ['-c', path, '-s'], { LD_LIBRARY_PATH: programs });
    await eventually(async () => {
      if (!this.master.isRunning) throw new Error(this.master.stdout + this.master.stderr);
      const socket = connect(this.port, '127.0.0.1');
      await once(socket, 'data').finally(() => socket.destroy());
    });
    return this;
  }

  stop() {
    return this.home.remove();
  }
}
