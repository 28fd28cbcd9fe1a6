import type { Environment, Proxies } from '@sluice/config';
import { OutgoingAgent } from '@sluice/runtime/outgoing';
import { collectorOf } from '@sluice/telemetry';
import { once } from 'node:events';
import { connect } from 'node:net';
import { unescape } from 'node:querystring';
import { request } from 'undici';
import { causeOf, fail, type Finding, ok, warn } from './finding.js';

const ANSWER_WITHIN_MS = 5000;

async function knockAt({ hostname, port, protocol }: URL): Promise<void> {
  const socket = connect(Number(port) || (protocol === 'https:' ? 443 : 80), hostname.replace(/^\[|\]$/g, ''));
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(ANSWER_WITHIN_MS) });
  } finally {
    socket.destroy();
  }
}

/** Whether the proxy lets a request through shows in the upstreams' own lines. */
export async function checkProxy({ forHttps, forHttp }: Proxies): Promise<Finding> {
  const proxies = [forHttps, forHttp].filter((proxy) => proxy !== undefined);
  if (proxies.length === 0) return ok('Proxy', 'None is set, so connections are direct.');
  for (const proxy of proxies) {
    try {
      await knockAt(proxy);
    } catch (error) {
      return fail('Proxy', `${proxy.host} cannot be reached: ${causeOf(error)}. Check HTTPS_PROXY and HTTP_PROXY.`);
    }
  }
  const hosts = [...new Set(proxies.map(({ host }) => host))].join(' and ');
  return forHttps
    ? ok('Proxy', `${hosts} takes connections.`)
    : warn('Proxy', `Only HTTP_PROXY is set, so HTTPS does not use ${hosts}. Set HTTPS_PROXY too.`);
}

function headersIn(list: string | undefined): Record<string, string> {
  const pairs = (list ?? '').split(',').map((pair) => pair.split(/=(.*)/).map((part) => unescape(part.trim())));
  return Object.fromEntries(pairs.flatMap(([name, value]) => (name && value ? [[name, value]] : [])));
}

/** Sends an export that holds nothing. */
export async function checkCollector(env: Environment, proxies: Proxies): Promise<Finding> {
  const signal = collectorOf(env, 'TRACES') ? 'TRACES' : 'METRICS';
  const collector = collectorOf(env, signal);
  if (!collector?.isOtlp) return ok('Collector', 'None is set, so nothing is sent over OTLP.');
  const host = URL.parse(collector.url)?.host ?? 'It';
  try {
    if (collector.protocol === 'grpc') {
      await knockAt(proxies.to(collector.url) ?? new URL(collector.url));
      return ok('Collector', `${host}, or its proxy, takes connections. No gRPC export was tried.`);
    }
    const isJson = collector.protocol === 'http/json';
    const { statusCode, body } = await request(collector.url, {
      method: 'POST',
      headers: {
        ...headersIn(env.text('OTEL_EXPORTER_OTLP_HEADERS')),
        ...headersIn(env.text(`OTEL_EXPORTER_OTLP_${signal}_HEADERS`)),
        'content-type': isJson ? 'application/json' : 'application/x-protobuf',
      },
      body: isJson ? '{}' : '',
      dispatcher: new OutgoingAgent(proxies),
      signal: AbortSignal.timeout(ANSWER_WITHIN_MS),
    });
    await body.dump();
    if (statusCode >= 300) throw new Error(`It answered ${statusCode}`);
    return ok('Collector', `${host} takes ${signal.toLowerCase()}.`);
  } catch (error) {
    return fail('Collector', `${host} takes no export: ${causeOf(error)}. Check the OTEL_EXPORTER_OTLP_* variables.`);
  }
}
