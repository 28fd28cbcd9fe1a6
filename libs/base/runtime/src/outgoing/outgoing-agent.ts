import type { Proxies } from '@sluice/config';
import { messageOf } from '@sluice/contracts';
import { Agent, buildConnector, type Dispatcher } from 'undici';
import { credentialsFor, proxyFailure, tunnelling } from './tunnel.js';

const CONNECT_TIMEOUT_MS = 10_000;

/** No connection was made, so nothing has been sent. */
export class NotSentError extends Error {}

function toProxyItself(proxy: URL, connect: buildConnector.connector): buildConnector.connector {
  const { host, hostname, port, protocol } = proxy;
  return (_options, callback) =>
    connect({ host, hostname: hostname.replace(/^\[|\]$/g, ''), port, protocol }, (...outcome) =>
      outcome[0] ? callback(proxyFailure(proxy, outcome[0]), null) : callback(...outcome),
    );
}

function connectorBy(proxies: Proxies): buildConnector.connector {
  const connect = buildConnector({ timeout: CONNECT_TIMEOUT_MS });
  return (options, callback) => {
    const proxy = proxies.to(`${options.protocol}//${options.host ?? options.hostname}`);
    const done: buildConnector.Callback = (...outcome) =>
      outcome[0] ? callback(new NotSentError(messageOf(outcome[0])), null) : callback(...outcome);
    const way = proxy && (options.protocol === 'https:' ? tunnelling(proxy, connect) : toProxyItself(proxy, connect));
    (way ?? connect)(options, done);
  };
}

/** Connections for outgoing HTTP, through the company's proxy where there is one. */
export class OutgoingAgent extends Agent {
  constructor(
    private readonly proxies: Proxies,
    options: Agent.Options = {},
  ) {
    super({ ...options, connect: connectorBy(proxies) });
  }

  /** Many proxies tunnel only to port 443, so a plain request is handed to the proxy whole. */
  override dispatch(options: Agent.DispatchOptions, handler: Dispatcher.DispatchHandler): boolean {
    const origin = String(options.origin).replace(/\/$/, '');
    const proxy = origin.startsWith('http:') && this.proxies.to(origin);
    if (!proxy) return super.dispatch(options, handler);
    const headers = { ...(options.headers as Record<string, string>), ...credentialsFor(proxy) };
    return super.dispatch({ ...options, path: origin + options.path, headers }, handler);
  }
}
