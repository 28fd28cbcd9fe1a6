import { messageOf } from '@sluice/contracts';
import { isIPv6, type Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { type buildConnector, Client } from 'undici';

const ANSWER_WITHIN_MS = 10_000;

export function credentialsFor({ username, password }: URL): Record<string, string> {
  const pair = Buffer.from(`${unescape(username)}:${unescape(password)}`);
  return username ? { 'proxy-authorization': `Basic ${pair.toString('base64')}` } : {};
}

/** Names the proxy by its host alone, since its URL may hold a password. */
export function proxyFailure(proxy: URL, cause: unknown): Error {
  return new Error(`The proxy at ${proxy.host} failed: ${messageOf(cause)}`);
}

/** Connects by asking the proxy for a tunnel to the very `hostname` that it is given. */
export function tunnelling(proxy: URL, connect: buildConnector.connector): buildConnector.connector {
  return (options, callback) => {
    const { hostname, port, protocol } = options;
    const target = `${isIPv6(hostname) ? `[${hostname}]` : hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
    const client = new Client(proxy.origin, {
      // The certificate must be the proxy's, although the Host header names the target.
      connect: (own, done): void => connect({ ...own, servername: undefined }, done),
      headersTimeout: ANSWER_WITHIN_MS,
    });
    const open = async (): Promise<Socket> => {
      const headers = { host: target, ...credentialsFor(proxy) };
      const { socket, statusCode } = await client.connect({ path: target, headers });
      if (statusCode < 300) return socket as Socket;
      socket.on('error', () => undefined).destroy();
      throw new Error(`It answered ${statusCode} when asked for ${target}`);
    };
    void open()
      .then(
        (socket) =>
          protocol === 'https:' ? connect({ ...options, httpSocket: socket }, callback) : callback(null, socket),
        (error: unknown) => callback(proxyFailure(proxy, error), null),
      )
      .finally(() => client.close());
  };
}
