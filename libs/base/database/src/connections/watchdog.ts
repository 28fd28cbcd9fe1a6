import { codeOf } from '@sluice/contracts';
import type { Log } from '@sluice/telemetry';
import { Socket } from 'node:net';
import pg from 'pg';
import { isStaleConnection } from '../errors.js';
import { BACKEND_NAME_SQL, type Connection, SENDER_NAME_SQL } from './connection.js';
import { onNewConnection } from './server.js';

const ASK_AFTER_SECONDS = 3;
/** If new connections get no answer either. */
const GIVE_UP_AFTER_SECONDS = 8;
const FULL_FOR_SECONDS = 5;
const DISK_FULL = '53100';

const BACKENDS_SQL = `pg_stat_activity, unnest(ARRAY[${BACKEND_NAME_SQL}, ${SENDER_NAME_SQL}]) AS name WHERE name = ANY($1)`;

/** One that has only just finished may have its answer on the way. */
const FIND_WORKING = `SELECT name FROM ${BACKENDS_SQL}
  AND (state NOT LIKE 'idle%' AND wait_event_type IS DISTINCT FROM 'Client' OR state_change > now() - interval '2 s')`;

/** Postgres has not heard that the connection is gone, and would keep its locks. An idle one that a pooler has is free for others. */
const END_BACKENDS = `SELECT pg_terminate_backend(pid) FROM ${BACKENDS_SQL} AND NOT (state = 'idle' AND name LIKE 'sluice %')`;

interface Watch {
  limitSeconds: number;
  bytesMoved: number;
  ageSeconds: number;
  silentSeconds: number;
  /** Of silence, since Postgres last said that it was working on the statement. */
  doubtedSeconds: number;
  isLent: boolean;
  isRetired: boolean;
}

/**
 * Discards connections that have gone silent, or that lead to a server that takes no writes. To tell silence from long
 * work, it asks the server on a new connection. It counts its own ticks, so a pause of this process is not held against Postgres.
 */
export class Watchdog {
  private readonly watches = new Map<Connection, Watch>();
  private readonly sockets = new Set<Socket>();
  private readonly timer = setInterval(() => this.tick(), 1000).unref();
  private isAsking = false;
  private fullSeconds = 0;

  constructor(
    private readonly url: string,
    private readonly log: Log,
  ) {}

  /** Some statement has had no word for a second or more. */
  get isSlow(): boolean {
    return this.watches.values().some(({ silentSeconds }) => silentSeconds > 0);
  }

  /** A small write can succeed on a full disk, so a recent failure is the better sign. */
  get isDiskFull(): boolean {
    return this.fullSeconds > 0;
  }

  watch(connection: Connection, limitSeconds: number): void {
    const counts = { bytesMoved: 0, ageSeconds: 0, silentSeconds: 0, doubtedSeconds: 0 };
    const watch = { limitSeconds, ...counts, isLent: true, isRetired: false };
    this.watches.set(connection, watch);
    connection.once('end', () => this.watches.delete(connection));
    connection.connection.on('errorMessage', (error: unknown) => {
      if (codeOf(error) === DISK_FULL) this.fullSeconds = FULL_FOR_SECONDS;
      // While the server stays so, new connections are kept for a second, or each failure would renew them all.
      if (isStaleConnection(error) && watch.ageSeconds > 0 && !watch.isRetired) this.retireAll(error);
    });
  }

  watchPool(pool: pg.Pool): void {
    const setLent = (client: pg.PoolClient, isLent: boolean): void => {
      const connection = client as unknown as Connection;
      const watch = this.watches.get(connection);
      if (watch) watch.isLent = isLent;
      if (!isLent && watch?.isRetired) void connection.end();
    };
    pool.on('acquire', (client) => setLent(client, true)).on('release', (_error, client) => setLent(client, false));
  }

  /** For another library's connection to the same server. It is closed whenever ours are retired. */
  newSocket(): Socket {
    const socket = new Socket();
    this.sockets.add(socket);
    return socket.once('close', () => this.sockets.delete(socket));
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    this.fullSeconds--;
    for (const [connection, watch] of this.watches) {
      const isSilent = connection.isWaiting && connection.bytesMoved === watch.bytesMoved;
      watch.bytesMoved = connection.bytesMoved;
      watch.ageSeconds++;
      watch.silentSeconds = isSilent ? watch.silentSeconds + 1 : 0;
      // A large request shows no progress until the whole of it has left.
      watch.doubtedSeconds = isSilent ? watch.doubtedSeconds + (connection.isSending ? 0.2 : 1) : 0;
    }
    const suspects = [...this.watches].filter(
      ([, watch]) => watch.doubtedSeconds >= ASK_AFTER_SECONDS || watch.silentSeconds >= watch.limitSeconds,
    );
    if (suspects.length === 0 || this.isAsking) return;
    this.isAsking = true;
    void this.askAbout(suspects).finally(() => (this.isAsking = false));
  }

  private async askAbout(suspects: [Connection, Watch][]): Promise<void> {
    const bytes = new Map(suspects.map(([connection]) => [connection, connection.bytesMoved]));
    const judge = (isWorking: (connection: Connection, watch: Watch) => boolean): string[] =>
      suspects.flatMap(([connection, watch]) => {
        if (connection.bytesMoved !== bytes.get(connection) || !this.watches.has(connection)) return [];
        const isOverdue = watch.silentSeconds >= watch.limitSeconds;
        if (!isOverdue && isWorking(connection, watch)) return [];
        const reason = `Postgres gave no answer for ${watch.silentSeconds} seconds`;
        connection.discard(reason);
        if (!watch.isRetired) this.retireAll(reason);
        return [connection.backendName];
      });
    try {
      await onNewConnection(this.url, async (client) => {
        const names = suspects.map(([{ backendName }]) => backendName);
        const working = (await client.query<{ name: string }>(FIND_WORKING, [names])).rows.map(({ name }) => name);
        const discarded = judge(({ backendName }) => working.includes(backendName));
        for (const [, watch] of suspects) watch.doubtedSeconds = 0;
        if (discarded.length > 0) await client.query(END_BACKENDS, [discarded]);
      });
    } catch (error) {
      // A server that refuses one more connection is alive, and may well be working.
      if (error instanceof pg.DatabaseError) for (const [, watch] of suspects) watch.doubtedSeconds = 0;
      judge((_connection, { doubtedSeconds }) => doubtedSeconds < GIVE_UP_AFTER_SECONDS);
    }
  }

  /** What is wrong with one is usually wrong with all, and finding that out one at a time would take minutes. */
  private retireAll(reason: unknown): void {
    this.log.outage('The connections to Postgres are being replaced', reason);
    for (const [connection, watch] of this.watches) {
      watch.isRetired = true;
      if (!watch.isLent) connection.discard('It was replaced');
    }
    for (const socket of this.sockets) socket.destroy();
  }
}
