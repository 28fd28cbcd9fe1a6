import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';

/** About when a server's TCP keep-alives would find that a silent client has gone. */
const SERVER_NOTICES_MS = 20_000;

interface Link {
  client: Socket;
  server: Socket;
  isSilent: boolean;
}

/** Stands between Sluice and the test's own Postgres or Redis, as a network or a load balancer does. */
export class Relay {
  url: string;
  /** New connections are accepted, and are silent from the start. */
  isBlackHole = false;
  /** Added to each round trip. */
  delayMs = 0;
  private readonly links = new Set<Link>();
  private targetPort: number;
  private repliesToLose = 0;
  private readonly listener = createServer({ noDelay: true }, (client) => this.link(client));

  async start(targetUrl: string) {
    this.pointAt(targetUrl);
    await once(this.listener.listen(0, '127.0.0.1'), 'listening');
    this.url = targetUrl.replace(/(127\.0\.0\.1):\d+/, `$1:${(this.listener.address() as { port: number }).port}`);
    return this;
  }

  /** Only new connections go there. */
  pointAt(targetUrl: string) {
    this.targetPort = Number(new URL(targetUrl).port);
  }

  dropAll() {
    for (const { client, server } of this.links) for (const socket of [client, server]) socket.destroy();
  }

  /** The open connections carry nothing from now on, not even their own end. `port` picks one, as the server sees it. */
  silence(port?: number) {
    for (const link of this.links) if (port === undefined || link.server.localPort === port) this.mute(link);
  }

  /** The next few transactions commit, but their clients never hear of it. */
  loseCommitReplies(count: number) {
    this.repliesToLose = count;
  }

  stop() {
    this.listener.close();
    this.dropAll();
  }

  private mute(link: Link) {
    link.isSilent = true;
    setTimeout(() => link.server.destroy(), SERVER_NOTICES_MS).unref();
  }

  private link(client: Socket) {
    const server = connect({ host: '127.0.0.1', port: this.targetPort, noDelay: true });
    const link = { client, server, isSilent: false };
    this.links.add(link);
    if (this.isBlackHole) this.mute(link);
    for (const [socket, other] of [
      [client, server],
      [server, client],
    ]) {
      socket.on('error', () => undefined);
      socket.on('close', () => {
        if (!link.isSilent) other.end();
        if (other.destroyed) this.links.delete(link);
      });
    }
    // A dead peer does not answer the end of a connection either.
    client.allowHalfOpen = true;
    client.on('end', () => link.isSilent || client.destroy());
    client.on('data', (request) => link.isSilent || server.write(request));
    server.on('data', (reply) => {
      if (link.isSilent) return;
      // A statement outside a transaction is a commit too, which is how a job is accepted.
      // eslint-disable-next-line no-control-regex
      if (this.repliesToLose > 0 && /COMMIT\0|INSERT 0 [1-9]\d*\0Z\0{3}\x05I/.test(reply.toString('latin1'))) {
        this.repliesToLose--;
        client.destroy();
      } else {
        if (this.delayMs > 0) setTimeout(() => client.write(reply), this.delayMs);
        else client.write(reply);
      }
    });
  }
}
