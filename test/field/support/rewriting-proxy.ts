import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';

type Rewrite = (bytes: string) => string;

/** Stands before a server of the test's own, and changes what passes. The bytes are given as Latin-1 text. */
export async function startRewritingProxy(targetUrl: string, rewrites: { request?: Rewrite; reply?: Rewrite }) {
  const sockets = new Set<Socket>();
  const pass = (from: Socket, to: Socket, rewrite: Rewrite = (bytes) => bytes) => {
    sockets.add(from);
    from.on('data', (bytes) => to.write(rewrite(bytes.toString('latin1')), 'latin1'));
    from.on('error', () => undefined).on('close', () => to.end());
  };
  const server = createServer({ noDelay: true }, (client) => {
    const target = connect({ host: '127.0.0.1', port: Number(new URL(targetUrl).port), noDelay: true });
    pass(client, target, rewrites.request);
    pass(target, client, rewrites.reply);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: Object.assign(new URL(targetUrl), { port: (server.address() as { port: number }).port }).href,
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
