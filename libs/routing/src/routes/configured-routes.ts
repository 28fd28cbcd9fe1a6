import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { readConfigFile, Settings } from '@sluice/config';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { readFile } from 'node:fs/promises';
import { Routes } from './routes.js';

const LOOK_EVERY_MS = 1000;

/** Copies the configuration file's routes into Postgres, at start and whenever the file changes. */
@Injectable()
export class ConfiguredRoutes implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly routine: Routine;
  private seen: string | undefined;
  private applied: string | undefined;

  constructor(
    private readonly routes: Routes,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.routine = new Routine("Reading the configuration file's routes", log, () => this.look());
  }

  async onApplicationBootstrap(): Promise<void> {
    if (this.settings.configPath === undefined) return;
    await this.look();
    this.routine.every(LOOK_EVERY_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  private async look(): Promise<void> {
    const { configPath = '' } = this.settings;
    const text = await readFile(configPath, 'utf8');
    // A change counts once it has been seen twice, since an editor may be halfway through writing it.
    const isSteady = text === (this.seen ?? text);
    this.seen = text;
    if (!isSteady || text === this.applied) return;
    await this.routes.declare(readConfigFile(configPath).routes);
    this.applied = text;
    for (const { id, source, retired_models: unknown } of this.routes.all()) {
      if (source === 'config' && unknown.length > 0) {
        this.log.warn('A configured route names models that are not in the catalogue', {
          route: id,
          models: unknown.join(', '),
        });
      }
    }
  }
}
