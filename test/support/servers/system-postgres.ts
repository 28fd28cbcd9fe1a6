import { freePort } from '@sluice/database/embedded';
import { execFileSync } from 'node:child_process';
import { chownSync, globSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { eventually } from '../eventually.js';
import { Program, removeFolder, scratchFolder } from '../processes.js';

export function systemPostgresDir() {
  const folders = ['/usr/lib/postgresql/*/bin', '/opt/homebrew/opt/postgresql*/bin'];
  return globSync(folders.map((folder) => `${folder}/initdb`))
    .map((path) => dirname(path))
    .at(-1);
}

/** A scratch server from the system's own Postgres, which unlike the embedded one comes with pg_dump and psql. */
export class SystemPostgres {
  url: string;
  private server: Program;
  private readonly folder = scratchFolder();

  /** `programs` is the folder of another build's. */
  constructor(private readonly programs = systemPostgresDir()) {}

  async start() {
    const account = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;
    if (account) chownSync(this.folder, account.uid, account.gid);
    const options = { ...account, cwd: this.folder };
    this.run(
      'initdb',
      ['-D', '.', '--username=sluice', '--auth=trust', '--encoding=UTF8', '--locale=C', '--no-sync'],
      options,
    );
    const port = await freePort();
    this.server = new Program(
      join(this.programs, 'postgres'),
      ['-D', '.', '-p', String(port), '-h', '127.0.0.1', '-k', ''],
      {},
      options,
    );
    this.url = `postgres://sluice@127.0.0.1:${port}/postgres`;
    await eventually(() => this.run('pg_isready', ['-d', this.url]));
    return this;
  }

  run(program: string, args: string[], options = {}) {
    return execFileSync(join(this.programs, program), args, { encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
  }

  async stop() {
    await this.server?.stop('SIGQUIT');
    removeFolder(this.folder);
  }
}
