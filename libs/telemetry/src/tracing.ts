import { type Attributes, propagation, ROOT_CONTEXT, type Span, SpanKind, trace } from '@opentelemetry/api';

export type { Span };
export { SpanKind };

const tracer = trace.getTracer('sluice');

/** Starts the OpenTelemetry SDK if the standard variables name a collector. Returns the function that stops it. */
export async function startTracing(env: NodeJS.ProcessEnv): Promise<() => Promise<void>> {
  if (!env.OTEL_EXPORTER_OTLP_ENDPOINT && !env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT) return () => Promise.resolve();
  const { NodeSDK } = await import('@opentelemetry/sdk-node');
  const sdk = new NodeSDK({
    serviceName: env.OTEL_SERVICE_NAME ?? 'sluice',
    metricReaders: [],
    logRecordProcessors: [],
  });
  sdk.start();
  return () => sdk.shutdown().catch(() => undefined);
}

/**
 * Starts a span under a W3C `traceparent`. The parent is always named, never taken from the async context:
 * group commit runs many jobs in the context of whichever came first.
 */
export function startSpan(name: string, kind: SpanKind, traceparent: string | null, attributes: Attributes): Span {
  const parent = traceparent ? propagation.extract(ROOT_CONTEXT, { traceparent }) : ROOT_CONTEXT;
  return tracer.startSpan(name, { kind, attributes }, parent);
}

export function traceparentOf(span: Span): string | null {
  const carrier: { traceparent?: string } = {};
  propagation.inject(trace.setSpan(ROOT_CONTEXT, span), carrier);
  return carrier.traceparent ?? null;
}
