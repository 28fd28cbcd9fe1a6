import { type ContextManager, ROOT_CONTEXT } from '@opentelemetry/api';
import {
  detectResources,
  hostDetector,
  resourceAttributesEnvDetector,
  resourceFromAttributes,
  serviceNameEnvDetector,
} from '@opentelemetry/resources';
import { PeriodicExportingMetricReader } from '@opentelemetry/sdk-metrics';
import { Environment, packageVersion, Proxies } from '@sluice/config';
import { randomUUID } from 'node:crypto';
import { collectorOf, metricExporter, traceExporter } from './exporters.js';
import { Metrics } from './metrics.js';
import { beginTracing } from './tracing.js';

/** Spans name their parents, so no context need follow every promise, which would slow them all. */
const NO_CONTEXT: ContextManager = {
  active: () => ROOT_CONTEXT,
  with: (_context, work, self, ...args) => work.call(self, ...args),
  bind: (_context, target) => target,
  enable: () => NO_CONTEXT,
  disable: () => NO_CONTEXT,
};

/** Sends each signal for which the standard variables name a collector. Metrics can be scraped in any case. */
export async function startTelemetry(
  variables: NodeJS.ProcessEnv,
): Promise<{ metrics: Metrics; stop: () => Promise<unknown> }> {
  const env = new Environment(variables);
  const proxies = new Proxies(env);
  const [forMetrics, forTraces] = [collectorOf(env, 'METRICS'), collectorOf(env, 'TRACES')];
  const resource = resourceFromAttributes({
    'service.name': 'sluice',
    'service.version': packageVersion(),
    'service.instance.id': randomUUID(),
  }).merge(detectResources({ detectors: [hostDetector, resourceAttributesEnvDetector, serviceNameEnvDetector] }));
  const exporter = forMetrics && (await metricExporter(forMetrics, proxies));
  const exportIntervalMillis = env.integer('OTEL_METRIC_EXPORT_INTERVAL', 60_000, 100, 86_400_000);
  const metrics = new Metrics(
    exporter ? [new PeriodicExportingMetricReader({ exporter, exportIntervalMillis })] : [],
    resource,
  );
  // The SDK's own detectors would record the command line. Metrics have a provider of their own, which can also be scraped.
  const options = {
    resource,
    autoDetectResources: false,
    metricReaders: [],
    logRecordProcessors: [],
    contextManager: NO_CONTEXT,
    traceExporter: forTraces && (await traceExporter(forTraces, proxies)),
  };
  const sdk = forTraces ? new (await import('@opentelemetry/sdk-node')).NodeSDK(options) : undefined;
  sdk?.start();
  if (sdk) beginTracing();
  return { metrics, stop: () => Promise.allSettled([sdk?.shutdown(), metrics.stop()]) };
}
