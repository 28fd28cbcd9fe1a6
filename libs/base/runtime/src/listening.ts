import { codeOf, messageOf, UsageError } from '@sluice/contracts';
import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';

/** Listens, or says in one sentence why it cannot. Returns a URL at which this machine reaches the server. */
export async function listen(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen({ host, port, backlog: 4096 }), 'listening');
  } catch (error) {
    throw new UsageError(
      codeOf(error) === 'EADDRINUSE'
        ? `Port ${port} on ${host} is already in use: stop what uses it, or set SLUICE_PORT to another port.`
        : `Cannot listen on ${host} port ${port} (SLUICE_HOST, SLUICE_PORT): ${messageOf(error)}.`,
    );
  }
  const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${name.includes(':') ? `[${name}]` : name}:${(server.address() as AddressInfo).port}`;
}
