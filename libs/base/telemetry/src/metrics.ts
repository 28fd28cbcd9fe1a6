import type { Counter, Histogram, Meter } from '@opentelemetry/api';
import { PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import type { Resource } from '@opentelemetry/resources';
import { AggregationTemporality, InstrumentType, MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { FINAL_STATUSES, POOLS } from '@sluice/contracts';
import { monitorEventLoopDelay } from 'node:perf_hooks';

export const SCRAPE_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

const BUCKETS_SECONDS = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300, 1800];
const SCRAPE_LIMIT_MS = 8000;
const LOOP_SAMPLE_MS = 20;
const LOOP_WINDOW_MS = 15_000;

class ScrapeReader extends MetricReader {
  constructor() {
    // Otherwise a gauge that can no longer be read would go on showing its last value.
    super({
      aggregationTemporalitySelector: (type) =>
        type === InstrumentType.OBSERVABLE_GAUGE ? AggregationTemporality.DELTA : AggregationTemporality.CUMULATIVE,
    });
  }

  protected onShutdown(): Promise<void> {
    return Promise.resolve();
  }

  protected onForceFlush(): Promise<void> {
    return Promise.resolve();
  }
}

/** A process's own metrics. No label holds a user, a key or a caller's text, and the SDK allows 2,000 series for each. */
export class Metrics {
  readonly meter: Meter;
  readonly requests: Counter;
  readonly jobsEnded: Counter;
  readonly retries: Counter;
  readonly rateLimited: Counter;
  readonly cacheHits: Counter;
  readonly tokens: Counter;
  readonly spend: Counter;
  readonly queueWait: Histogram;
  readonly upstreamDuration: Histogram;
  readonly firstToken: Histogram;
  readonly webhookLag: Histogram;
  private readonly reader = new ScrapeReader();
  private readonly provider: MeterProvider;
  private scraping: Promise<string> | undefined;

  constructor(pushReaders: MetricReader[], resource?: Resource) {
    this.provider = new MeterProvider({ resource, readers: [this.reader, ...pushReaders] });
    this.meter = this.provider.getMeter('sluice');
    const counter = (name: string, description: string): Counter =>
      this.meter.createCounter(`sluice_${name}`, { description });
    const seconds = (name: string, description: string): Histogram =>
      this.meter.createHistogram(`sluice_${name}_seconds`, {
        description,
        advice: { explicitBucketBoundaries: BUCKETS_SECONDS },
      });
    this.requests = counter('requests', "Callers' requests, by status");
    this.jobsEnded = counter('jobs_ended', 'Jobs that have reached a final status');
    this.retries = counter('retries', 'Failed attempts that are followed by another');
    this.rateLimited = counter('upstream_rate_limited', 'Calls that an upstream answered with 429');
    this.cacheHits = counter('cache_hits', 'Jobs that were answered from the cache');
    this.tokens = counter('tokens', 'Tokens that upstreams have reported');
    this.spend = counter('spend_usd', 'Charges as first booked, without later corrections');
    this.queueWait = seconds('queue_wait', 'From when a job is due to the start of its attempt');
    this.upstreamDuration = seconds('upstream_duration', 'The length of calls to upstreams');
    this.firstToken = seconds('first_token', "From the start of a stream's call to its first output");
    this.webhookLag = seconds('webhook_lag', 'From an event to its delivery');
    // A series that first appears at 1 shows no increase, so these start at 0.
    for (const pool of POOLS) {
      for (const status of FINAL_STATUSES) this.jobsEnded.add(0, { pool, status });
      this.retries.add(0, { pool });
    }
    this.cacheHits.add(0);
    this.watchEventLoop();
  }

  /** Scrapes that overlap share one collection. Otherwise the first would take the gauges, and leave the other none. */
  scrape(): Promise<string> {
    return (this.scraping ??= this.reader
      .collect({ timeoutMillis: SCRAPE_LIMIT_MS })
      .then(({ resourceMetrics }) =>
        new PrometheusSerializer(undefined, false, undefined, true, true).serialize(resourceMetrics),
      )
      .finally(() => (this.scraping = undefined)));
  }

  stop(): Promise<void> {
    return this.provider.shutdown();
  }

  private watchEventLoop(): void {
    const delays = monitorEventLoopDelay({ resolution: LOOP_SAMPLE_MS });
    delays.enable();
    let lastWindowSeconds: number | undefined;
    const p99Seconds = (): number => Math.max(delays.percentile(99) / 1e9 - LOOP_SAMPLE_MS / 1000, 0);
    setInterval(() => {
      lastWindowSeconds = p99Seconds();
      delays.reset();
    }, LOOP_WINDOW_MS).unref();
    this.meter
      .createObservableGauge('sluice_event_loop_delay_seconds', { description: 'Its 99th percentile over 15 seconds' })
      .addCallback((gauge) => gauge.observe(lastWindowSeconds ?? p99Seconds()));
  }
}
