import { AsyncLocalStorage } from 'node:async_hooks';
import pg from 'pg';

type Connected = Parameters<pg.Pool['connect']>[0];

/** Prisma does not say which connection a transaction has, but named statements can join it only on that one. */
export class PrismaPool extends pg.Pool {
  private readonly sources = new AsyncLocalStorage<(() => Promise<pg.PoolClient>)[]>();
  private readonly diversions = new AsyncLocalStorage<pg.Pool>();

  /** The first transaction that `begin` starts gets its connection from `source`. */
  connectingBy<Result>(source: () => Promise<pg.PoolClient>, begin: () => Result): Result {
    return this.sources.run([source], begin);
  }

  /** All that `work` does through Prisma goes to the other pool. */
  divertingTo<Result>(other: pg.Pool, work: () => Result): Result {
    return this.diversions.run(other, work);
  }

  override connect(): Promise<pg.PoolClient>;
  override connect(callback: Connected): void;
  override connect(callback?: Connected): Promise<pg.PoolClient> | undefined {
    const other = this.diversions.getStore();
    if (!callback) return this.sources.getStore()?.pop()?.() ?? other?.connect() ?? super.connect();
    if (other) other.connect(callback);
    else super.connect(callback);
    return undefined;
  }
}
