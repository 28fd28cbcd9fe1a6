import { readFile } from 'node:fs/promises';
import { type ConfigFile, readConfigFile } from '@sluice/config';
import { Log } from '@sluice/telemetry';
import { Routine } from './routine.js';

const LOOK_EVERY_MS = 1000;

/** Applies the configuration file at start, and whenever it changes. */
export class ConfigWatcher {
  private readonly routine: Routine;
  private seen: string | undefined;
  private applied: string | undefined;

  constructor(
    what: string,
    private readonly path: string | undefined,
    log: Log,
    private readonly apply: (file: ConfigFile) => Promise<void>,
  ) {
    this.routine = new Routine(`Reading the configuration file's ${what}`, log, () => this.look());
  }

  async start(): Promise<void> {
    if (this.path === undefined) return;
    await this.look();
    this.routine.every(LOOK_EVERY_MS);
  }

  stop(): Promise<void> {
    return this.routine.stop();
  }

  private async look(): Promise<void> {
    const text = await readFile(this.path ?? '', 'utf8');
    // A change counts once it has been seen twice, since an editor may be halfway through writing it.
    const isSteady = text === (this.seen ?? text);
    this.seen = text;
    if (!isSteady || text === this.applied) return;
    await this.apply(readConfigFile(this.path));
    this.applied = text;
  }
}
