import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { clockSkewMs } from '@sluice/contracts';
import { Bus } from './queue/index.js';
import { Metrics } from '@sluice/telemetry';
import { hash } from 'node:crypto';
import { Pulse } from './pulse.js';

export interface Readiness {
  status: 'ready' | 'degraded' | 'unavailable' | 'draining';
  /** Whether it has just taken a write. */
  postgres: boolean;
  queue: boolean;
  /** Why work is paused, if it is. */
  outages: string[];
  clock_skew_seconds: number;
}

export type Liveness = { status: 'ok' } | { status: 'stuck'; stuck: string[] };

@Injectable()
export class Health {
  private readonly drain = new AbortController();
  /** Aborted when the process begins to stop. */
  readonly draining = this.drain.signal;

  listOutages: () => string[] = () => [];

  constructor(
    private readonly pulse: Pulse,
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

  /** Fails only for what a restart would mend. */
  liveness(): { httpStatus: number; body: Liveness } {
    const stuck = this.pulse.stuckRoutines();
    if (stuck.length === 0) return { httpStatus: 200, body: { status: 'ok' } };
    return { httpStatus: 503, body: { status: 'stuck', stuck } };
  }

  /** Without Redis or an upstream, a gateway still accepts jobs and serves results, so it stays ready. */
  async readiness(): Promise<{ httpStatus: number; body: Readiness }> {
    const postgres = await this.pulse.canWrite();
    const checks = {
      postgres,
      queue: this.bus.isConnected(),
      outages: this.listOutages(),
      clock_skew_seconds: Math.round(clockSkewMs() / 1000),
    };
    if (this.draining.aborted) return { httpStatus: 503, body: { status: 'draining', ...checks } };
    if (!postgres) return { httpStatus: 503, body: { status: 'unavailable', ...checks } };
    return {
      httpStatus: 200,
      body: { status: checks.queue && checks.outages.length === 0 ? 'ready' : 'degraded', ...checks },
    };
  }
}
