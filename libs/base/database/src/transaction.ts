import { awaitedLater } from './awaited-later.js';
import type { Connection } from './connections/connection.js';
import type { Step } from './connections/round-trip.js';
import { type Queryable, type Statement, statement, type Values } from './statement.js';

const BEGIN = statement('begin', 'BEGIN');
const COMMIT = statement('commit', 'COMMIT');
const BEGIN_NESTED = statement('begin_nested', 'SAVEPOINT nested');
const COMMIT_NESTED = statement('commit_nested', 'RELEASE nested');

/**
 * Statements run in the order given. All that are given before the next wait share one round trip, so locks are held
 * for as short a time as possible.
 */
export class Transaction implements Queryable {
  private unsent: Step[];
  private next: Promise<unknown[][]> | undefined;
  private last: Promise<unknown> = Promise.resolve();
  private readonly committedCallbacks: (() => void)[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly isNested: boolean,
  ) {
    this.unsent = [{ statement: isNested ? BEGIN_NESTED : BEGIN, values: {} }];
  }

  async query<Row>(sql: Statement<Row>, values: Values = {}): Promise<Row[]> {
    const index = this.unsent.push({ statement: sql, values }) - 1;
    if (!this.next) {
      // The tick comes once everything that can go on without waiting has done so.
      this.next = this.last.then(() => new Promise((resolve) => process.nextTick(resolve))).then(() => this.flush());
      this.last = this.next;
    }
    return (await this.next)[index] as Row[];
  }

  /** Goes with the next query or the commit. If it fails, so does that. */
  send(sql: Statement<unknown>, values: Values = {}): void {
    this.unsent.push({ statement: sql, values });
  }

  /** For telling others, such as the queue, what has changed. */
  afterCommit(callback: () => void): void {
    this.committedCallbacks.push(callback);
  }

  async commit(): Promise<(() => void)[]> {
    await this.query(this.isNested ? COMMIT_NESTED : COMMIT);
    return this.committedCallbacks;
  }

  /** Nothing of this transaction may follow its rollback on the connection. */
  async abandon(): Promise<void> {
    await this.last.catch(() => undefined);
    this.last = awaitedLater(Promise.reject(new Error('The transaction has been rolled back.')));
    if (this.isNested) await this.connection.query('ROLLBACK TO nested').catch(() => undefined);
  }

  private async flush(): Promise<unknown[][]> {
    const steps = this.unsent;
    [this.unsent, this.next] = [[], undefined];
    // One round trip is a transaction by itself.
    const isWhole = steps[0]?.statement === BEGIN && steps.at(-1)?.statement === COMMIT;
    return isWhole ? [[], ...(await this.connection.run(steps.slice(1, -1))), []] : this.connection.run(steps);
  }
}
