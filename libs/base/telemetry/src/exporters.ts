import type { PushMetricExporter } from '@opentelemetry/sdk-metrics';
import type { NodeSDKConfiguration } from '@opentelemetry/sdk-node';
import type { Environment, Proxies } from '@sluice/config';
import type { AgentOptions } from 'node:http';

export type Signal = 'TRACES' | 'METRICS';

/** Where a signal is sent, by the standard variables. */
export interface Collector {
  url: string;
  protocol: string;
  /** False if an exporter other than OTLP's was asked for. */
  isOtlp: boolean;
}

/** Undefined if the signal is not wanted. */
export function collectorOf(env: Environment, signal: Signal): Collector | undefined {
  const own = (name: string): string | undefined => env.text(`OTEL_EXPORTER_OTLP_${signal}_${name}`);
  const [exporter, shared] = [env.text(`OTEL_${signal}_EXPORTER`), env.text('OTEL_EXPORTER_OTLP_ENDPOINT')];
  if (env.text('OTEL_SDK_DISABLED') === 'true' || (exporter ?? own('ENDPOINT') ?? shared ?? 'none') === 'none')
    return undefined;
  const protocol = own('PROTOCOL') ?? env.text('OTEL_EXPORTER_OTLP_PROTOCOL') ?? 'http/protobuf';
  const url =
    own('ENDPOINT') ??
    (protocol === 'grpc'
      ? (shared ?? 'http://localhost:4317')
      : `${(shared ?? 'http://localhost:4318').replace(/\/$/, '')}/v1/${signal.toLowerCase()}`);
  return { url: url.includes('://') ? url : `https://${url}`, protocol, isOtlp: (exporter ?? 'otlp') === 'otlp' };
}

/** The options for an HTTP exporter. gRPC takes its proxy only from variables of its own, so those are set here. */
function through(proxies: Proxies, { url, protocol }: Collector): { httpAgentOptions?: AgentOptions } {
  const proxy = URL.canParse(url) ? proxies.to(url)?.href : undefined;
  if (!proxy) return {};
  if (protocol === 'grpc') process.env.grpc_proxy ??= proxy;
  return { httpAgentOptions: { keepAlive: true, proxyEnv: { HTTP_PROXY: proxy, HTTPS_PROXY: proxy } } };
}

export async function metricExporter(collector: Collector, proxies: Proxies): Promise<PushMetricExporter> {
  const options = through(proxies, collector);
  if (collector.protocol === 'grpc')
    return new (await import('@opentelemetry/exporter-metrics-otlp-grpc')).OTLPMetricExporter();
  if (collector.protocol === 'http/json')
    return new (await import('@opentelemetry/exporter-metrics-otlp-http')).OTLPMetricExporter(options);
  return new (await import('@opentelemetry/exporter-metrics-otlp-proto')).OTLPMetricExporter(options);
}

/** Undefined where the SDK's own choice will do, which is wherever HTTP needs no proxy. */
export async function traceExporter(
  collector: Collector,
  proxies: Proxies,
): Promise<NodeSDKConfiguration['traceExporter'] | undefined> {
  const options = through(proxies, collector);
  if (!options.httpAgentOptions || !collector.isOtlp || collector.protocol === 'grpc') return undefined;
  if (collector.protocol === 'http/json')
    return new (await import('@opentelemetry/exporter-trace-otlp-http')).OTLPTraceExporter(options);
  return new (await import('@opentelemetry/exporter-trace-otlp-proto')).OTLPTraceExporter(options);
}
