import { PrismaPg } from '@prisma/adapter-pg';
import { messageOf, UsageError } from '@sluice/contracts';
import type { Log } from '@sluice/telemetry';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { afterChange, currentChange, withinChange } from './change.js';
import { Connection } from './connections/connection.js';
import { PrismaPool } from './connections/prisma-pool.js';
import { CHANGES, EVERYDAY, JOBS, LONG_WORK, type Purpose, REPORTS, SEARCHES } from './connections/purposes.js';
import { findServer, remedyFor, type Server } from './connections/server.js';
import { Watchdog } from './connections/watchdog.js';
import { isDatabaseOutage } from './errors.js';
import { type Prisma, PrismaClient } from './generated/client.js';
import { type Queryable, type Statement, statement, type Values } from './statement.js';
import { Transaction } from './transaction.js';

const OUTAGE_RETRY_MS = 250;
export const REPORT_CONNECTIONS = 4;
export const SEARCH_CONNECTIONS = 4;

/** A change that has locked what jobs need is ended if it then stands idle. */
const LIMIT_IDLE_TIME = statement('limit_idle_time', "SET LOCAL idle_in_transaction_session_timeout = '5s'");
const CHANGE_LIMITS_MS = { maxWait: 15_000, timeout: CHANGES.limitSeconds * 1000 };

const CONNECTING: pg.ClientConfig = {
  application_name: 'sluice',
  connectionTimeoutMillis: 10_000,
  keepAlive: true,
  keepAliveInitialDelayMillis: 10_000,
};

type Lent = Connection & pg.PoolClient;

/** Postgres, through Prisma for everyday access and through named SQL for the path that every job takes. */
export class Database implements Queryable {
  readonly watchdog: Watchdog;
  private readonly prismaClient: PrismaClient;
  private readonly pool: pg.Pool;
  private readonly prismaPool: PrismaPool;
  private readonly reportPool: pg.Pool;
  private readonly changePool: pg.Pool;
  private readonly searchPool: pg.Pool;
  private closed = false;

  private constructor(
    readonly server: Server,
    private readonly log: Log,
  ) {
    this.watchdog = new Watchdog(server.url, log);
    this.pool = this.openPool(pg.Pool, JOBS, { max: 8 });
    // A pool of its own, so that a slow listing never keeps a settlement waiting for a connection.
    this.prismaPool = this.openPool(PrismaPool, EVERYDAY, { max: 4 });
    this.reportPool = this.openPool(pg.Pool, REPORTS, { max: REPORT_CONNECTIONS, idleTimeoutMillis: 10_000 });
    this.changePool = this.openPool(pg.Pool, CHANGES, { max: 2, idleTimeoutMillis: 10_000 });
    this.searchPool = this.openPool(pg.Pool, SEARCHES, { max: SEARCH_CONNECTIONS, idleTimeoutMillis: 60_000 });
    this.prismaClient = new PrismaClient({ adapter: new PrismaPg(this.prismaPool, { schema: server.schema }) });
  }

  get prisma(): Prisma.TransactionClient {
    return currentChange()?.prisma ?? this.prismaClient;
  }

  static async connect(url: string, log: Log): Promise<Database> {
    const server = await findServer(url).catch((error: unknown) => {
      if (error instanceof UsageError) throw error;
      throw new UsageError(
        `Cannot use the Postgres server at ${new URL(url).host} (DATABASE_URL): ${messageOf(error).trimEnd()}.${remedyFor(error)}`,
      );
    });
    return new Database(server, log);
  }

  query<Row>(sql: Statement<Row>, values: Values = {}): Promise<Row[]> {
    return this.withConnection((connection) => connection.rows(sql, values));
  }

  /** For SQL that may read whole tables, with numbered parameters. It is planned for its values, and keeps only other reports waiting. */
  report<Row>(text: string, values: unknown[] = []): Promise<Row[]> {
    const parameters = values.map((_, at) => ({ name: String(at), isTexts: false }));
    const sql: Statement<Row> = { name: '', text, parameters };
    return this.withConnection((connection) => connection.rows(sql, values), this.reportPool);
  }

  /** For reading and indexing vectors, which must keep neither a settlement nor a listing waiting. */
  search<Row>(sql: Statement<Row>, values: Values = {}): Promise<Row[]> {
    return this.withConnection((connection) => connection.rows(sql, values), this.searchPool);
  }

  /** What `work` reads through Prisma also goes by the reports' connections. */
  reporting<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.prismaPool.divertingTo(this.reportPool, work);
  }

  /** Lends a connection that is never cut short while Postgres says that it is working. */
  async withoutTimeout<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const connection = new Connection({ connectionString: this.server.url, ...CONNECTING });
    try {
      await connection.connect();
      await this.setUp(connection, LONG_WORK);
      return await work(connection);
    } finally {
      await connection.end();
    }
  }

  async transaction<Result>(work: (transaction: Transaction) => Result | Promise<Result>): Promise<Result> {
    const isNested = currentChange() !== undefined;
    const [result, callbacks] = await this.withConnection(async (connection) => {
      const transaction = new Transaction(connection, isNested);
      if (isNested) transaction.send(LIMIT_IDLE_TIME);
      try {
        return [await work(transaction), await transaction.commit()] as const;
      } catch (error) {
        await transaction.abandon();
        throw error;
      }
    });
    for (const callback of callbacks) afterChange(callback);
    return result;
  }

  /** Commits all that `work` does to the database, through any service, or none of it. Work in a `Grouper` stays out. */
  async change<Result>(work: () => Promise<Result>): Promise<Result> {
    const followUps = new Set<() => unknown>();
    let connecting: Promise<Lent> | undefined;
    const connect = (): Promise<Lent> => (connecting ??= this.changePool.connect() as Promise<Lent>);
    const result = await this.prismaPool.connectingBy(connect, () =>
      this.prismaClient.$transaction(async (prisma) => {
        const connection = await connect();
        await connection.applySettings();
        return withinChange({ connection, prisma, isOpen: true, followUps }, work);
      }, CHANGE_LIMITS_MS),
    );
    for (const followUp of followUps) await followUp();
    return result;
  }

  /** Repeats work for as long as Postgres is away. It must be safe to repeat: a commit's reply can be lost. */
  async withRetries<Result>(work: () => Promise<Result>): Promise<Result> {
    while (true) {
      try {
        return await work();
      } catch (error) {
        if (this.closed || currentChange() || !isDatabaseOutage(error)) throw error;
        this.log.outage('Postgres is unavailable; retrying', error);
        await sleep(OUTAGE_RETRY_MS);
      }
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    this.watchdog.stop();
    await this.prismaClient.$disconnect();
    const pools = [this.pool, this.prismaPool, this.reportPool, this.changePool, this.searchPool];
    await Promise.all(pools.map((pool) => pool.end()));
  }

  /** Lends a connection. After a failure it is rolled back, or if that fails too, thrown away. */
  private async withConnection<Result>(
    work: (connection: Connection) => Promise<Result>,
    pool: pg.Pool = this.pool,
  ): Promise<Result> {
    const change = currentChange();
    if (change) return work(change.connection);
    const connection = (await pool.connect()) as Lent;
    let broken = false;
    try {
      return await work(connection);
    } catch (error) {
      await connection.query('ROLLBACK').catch(() => (broken = true));
      throw error;
    } finally {
      connection.release(broken);
    }
  }

  private setUp(connection: Connection, purpose: Purpose): Promise<void> {
    this.watchdog.watch(connection, purpose.limitSeconds);
    return connection.setUp(this.server, purpose);
  }

  private openPool<Pool extends pg.Pool>(
    Kind: new (options: pg.PoolConfig) => Pool,
    purpose: Purpose,
    options: pg.PoolConfig,
  ): Pool {
    const pool = new Kind({
      connectionString: this.server.url,
      ...CONNECTING,
      Client: Connection,
      idleTimeoutMillis: 300_000,
      // The pool awaits this, and lends no connection on which it has failed.
      // eslint-disable-next-line @typescript-eslint/no-misused-promises
      onConnect: (connection) => this.setUp(connection as Connection, purpose),
      ...options,
    });
    this.watchdog.watchPool(pool);
    pool.on('error', (error) => {
      if (!this.closed) this.log.outage('A Postgres connection was lost', error);
    });
    return pool;
  }
}
