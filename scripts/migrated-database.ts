import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Starts the built Sluice on an empty folder, so the database is migrated exactly as a user's is. */
export async function withMigratedDatabase<Result>(use: (url: string) => Promise<Result>): Promise<Result> {
  const dataDir = mkdtempSync(join(tmpdir(), 'sluice-check-'));
  const sluice = spawn(process.execPath, ['bin/sluice.js', 'start'], {
    env: { PATH: process.env.PATH, SLUICE_DATA_DIR: dataDir, SLUICE_PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(sluice, 'exit');
  try {
    await Promise.race([once(sluice.stdout, 'data'), exited]);
    const port = readFileSync(join(dataDir, 'postgres/postmaster.pid'), 'utf8').split('\n')[3] ?? '';
    const password = readFileSync(join(dataDir, 'postgres-password'), 'utf8');
    return await use(`postgres://sluice:${password}@127.0.0.1:${port}/postgres`);
  } finally {
    sluice.kill();
    await exited;
    rmSync(dataDir, { recursive: true });
  }
}
