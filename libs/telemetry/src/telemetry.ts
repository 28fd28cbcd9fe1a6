import { type ContextManager, ROOT_CONTEXT } from '@opentelemetry/api';
import {
  detectResources,
  hostDetector,
  resourceAttributesEnvDetector,
  resourceFromAttributes,
  serviceNameEnvDetector,
} from '@opentelemetry/resources';
import { PeriodicExportingMetricReader, type PushMetricExporter } from '@opentelemetry/sdk-metrics';
import { Environment, packageVersion } from '@sluice/config';
import { randomUUID } from 'node:crypto';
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

async function metricExporter(protocol: string | undefined): Promise<PushMetricExporter> {
  if (protocol === 'grpc') return new (await import('@opentelemetry/exporter-metrics-otlp-grpc')).OTLPMetricExporter();
  if (protocol === 'http/json')
    return new (await import('@opentelemetry/exporter-metrics-otlp-http')).OTLPMetricExporter();
  return new (await import('@opentelemetry/exporter-metrics-otlp-proto')).OTLPMetricExporter();
}

/** Sends each signal for which the standard variables name a collector. Metrics can be scraped in any case. */
export async function startTelemetry(
  variables: NodeJS.ProcessEnv,
): Promise<{ metrics: Metrics; stop: () => Promise<unknown> }> {
  const env = new Environment(variables);
  const otlp = (signal: string, name: string): string | undefined =>
    env.text(`OTEL_EXPORTER_OTLP_${signal}_${name}`) ?? env.text(`OTEL_EXPORTER_OTLP_${name}`);
  const isWanted = (signal: string): boolean =>
    env.text('OTEL_SDK_DISABLED') !== 'true' &&
    (env.text(`OTEL_${signal}_EXPORTER`) ?? otlp(signal, 'ENDPOINT') ?? 'none') !== 'none';
  const resource = resourceFromAttributes({
    'service.name': 'sluice',
    'service.version': packageVersion(),
    'service.instance.id': randomUUID(),
  }).merge(detectResources({ detectors: [hostDetector, resourceAttributesEnvDetector, serviceNameEnvDetector] }));
  const exporter = isWanted('METRICS') && (await metricExporter(otlp('METRICS', 'PROTOCOL')));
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
  };
  const sdk = isWanted('TRACES') ? new (await import('@opentelemetry/sdk-node')).NodeSDK(options) : undefined;
  sdk?.start();
  if (sdk) beginTracing();
  return { metrics, stop: () => Promise.allSettled([sdk?.shutdown(), metrics.stop()]) };
}
