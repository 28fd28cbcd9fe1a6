import { type OnApplicationBootstrap, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ConfigWatcher } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { Routes } from './routes.js';

/** Copies the configuration file's routes into Postgres, at start and whenever the file changes. */
@Injectable()
export class ConfiguredRoutes implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly watcher: ConfigWatcher;

  constructor(routes: Routes, settings: Settings, log: Log) {
    this.watcher = new ConfigWatcher('routes', settings.configPath, log, async (file) => {
      await routes.declare(file.routes);
      for (const { id, source, retired_models: unknown } of routes.all())
        if (source === 'config' && unknown.length > 0)
          log.warn('A configured route names models that are not in the catalogue', {
            route: id,
            models: unknown.join(', '),
          });
    });
  }

  onApplicationBootstrap(): Promise<void> {
    return this.watcher.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.watcher.stop();
  }
}
