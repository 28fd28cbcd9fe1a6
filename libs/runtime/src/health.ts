import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { Database } from '@sluice/database';
import { Bus } from '@sluice/queue';
import { Metrics } from '@sluice/telemetry';
import { hash } from 'node:crypto';
import { finishesWithin } from './waiting.js';

const PING_LIMIT_MS = 2000;

export interface Readiness {
  status: 'ready' | 'degraded' | 'unavailable' | 'draining';
  postgres: boolean;
  queue: boolean;
  /** Why work is paused, if it is. */
  outages: string[];
}

@Injectable()
export class Health {
  private readonly drain = new AbortController();
  /** Aborted when the process begins to stop. */
  readonly draining = this.drain.signal;

  listOutages: () => string[] = () => [];

  constructor(
    private readonly database: Database,
    private readonly bus: Bus,
    private readonly metrics: Metrics,
    private readonly settings: Settings,
  ) {}

  async scrape(authorization: string | undefined): Promise<{ httpStatus: number; text: string }> {
    const { metricsToken } = this.settings;
    // Comparing hashes tells a timing attack nothing about the token.
    const isAllowed =
      metricsToken === undefined || hash('sha256', authorization ?? '') === hash('sha256', `Bearer ${metricsToken}`);
    return isAllowed
      ? { httpStatus: 200, text: await this.metrics.scrape() }
      : { httpStatus: 401, text: 'Send SLUICE_METRICS_TOKEN as a bearer token.\n' };
  }

  beginDrain(): void {
    this.drain.abort();
  }

  /** Without Redis or an upstream, a gateway still accepts jobs and serves results, so it stays ready. */
  async readiness(): Promise<{ httpStatus: number; body: Readiness }> {
    const postgres = await finishesWithin(PING_LIMIT_MS, this.database.ping()).catch(() => false);
    const checks = { postgres, queue: this.bus.isConnected(), outages: this.listOutages() };
    if (this.draining.aborted) return { httpStatus: 503, body: { status: 'draining', ...checks } };
    if (!postgres) return { httpStatus: 503, body: { status: 'unavailable', ...checks } };
    return {
      httpStatus: 200,
      body: { status: checks.queue && checks.outages.length === 0 ? 'ready' : 'degraded', ...checks },
    };
  }
}
