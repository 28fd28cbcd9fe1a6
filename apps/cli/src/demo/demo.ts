import { loadSettings } from '@sluice/config';
import { messageOf } from '@sluice/contracts';
import { generateKey } from '@sluice/identity';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { backdateJobs } from '@sluice/jobs';
import { runInstallation } from '../installation.js';
import { Traffic } from './traffic.js';

const MARK = 'demo';

/** The demo invents spending, so it never opens a folder that a real installation has used. */
function folderFor(given: string | undefined): string {
  if (!given) return '.sluice-demo';
  const isReal = existsSync(join(given, 'postgres')) && !existsSync(join(given, MARK));
  const folder = isReal ? join(given, '.sluice-demo') : given;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, MARK), '');
  return folder;
}

/** It takes only an address, a folder and where webhooks may go from the environment, so it can reach neither real data nor a real upstream. */
export function demo(): Promise<number> {
  const { SLUICE_HOST, SLUICE_PORT, SLUICE_WEBHOOK_ALLOW } = process.env;
  const adminKey = generateKey('sk-sluice-admin-');
  const settings = loadSettings({
    SLUICE_HOST,
    SLUICE_PORT,
    SLUICE_WEBHOOK_ALLOW,
    SLUICE_DATA_DIR: folderFor(process.env.SLUICE_DATA_DIR?.trim()),
    SLUICE_ADMIN_KEY: adminKey,
    SLUICE_DRAIN_SECONDS: '2',
  });
  let clockBackMs = 0;
  return runInstallation(
    settings,
    async ({ gateway, database, simulator, stopping }) => {
      if (!simulator) return;
      const traffic = new Traffic(gateway.url, adminKey, simulator);
      if (!(await traffic.setUp())) {
        console.log('Sending a month of simulated traffic…');
        await traffic.makeHistory(async (agoMs, calls) => {
          const since = new Date();
          clockBackMs = agoMs;
          await calls();
          clockBackMs = 0;
          await backdateJobs(database, since, agoMs);
        }, stopping);
      }
      console.log(
        `The demo is listening on ${gateway.url}\n\nOpen ${gateway.url}/console and sign in with this key:\n  ${adminKey}`,
      );
      console.log(
        `\nAnswers are simulated, and cost no real money. The data is in ${settings.dataDir}, which you may delete.`,
      );
      traffic
        .keepBusy(stopping)
        .catch((error: unknown) => console.error(`The demo's traffic has stopped: ${messageOf(error)}`));
    },
    { now: () => new Date(Date.now() - clockBackMs) },
  );
}
