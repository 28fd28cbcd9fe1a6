import { loadSettings } from '@sluice/config';
import { createFirstKeys, welcome } from '../first-start.js';
import { runInstallation } from '../installation.js';

export function start(): Promise<number> {
  // The keys are made last, because they are shown only once, and a start that fails shows nothing.
  return runInstallation(loadSettings(process.env), async ({ gateway, settings }) => {
    console.log(welcome(gateway.url, settings, await createFirstKeys(gateway.app)));
  });
}
