import type { PoolClient } from 'pg';
import type { Queryable, Statement } from './statement.js';

/** A frozen process must not keep a budget's row locked for everyone else. */
const BEGIN = "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '5s'";

/**
 * A transaction on a pipelined connection. Statements run in the order given, and one whose answer is not needed
 * costs no round trip, so locks are held for as short a time as possible.
 */
export class Transaction implements Queryable {
  private readonly sent: Promise<unknown>[] = [];
  private readonly committedCallbacks: (() => void)[] = [];

  constructor(private readonly client: PoolClient) {
    this.track(client.query(BEGIN));
  }

  async query<Row>({ name, text }: Statement<Row>, values: unknown[] = []): Promise<Row[]> {
    const result = this.client.query({ name, text, values });
    this.track(result);
    // Waiting for all earlier statements reports the first failure, not the "transaction is aborted" that follows it.
    await Promise.all(this.sent);
    return (await result).rows as Row[];
  }

  /** Sends a statement without waiting. If it fails, so does the next query or the commit. */
  send({ name, text }: Statement<unknown>, values: unknown[] = []): void {
    this.track(this.client.query({ name, text, values }));
  }

  /** For telling others, such as the queue, what has changed. */
  afterCommit(callback: () => void): void {
    this.committedCallbacks.push(callback);
  }

  async commit(): Promise<(() => void)[]> {
    this.track(this.client.query('COMMIT'));
    await Promise.all(this.sent);
    return this.committedCallbacks;
  }

  private track(result: Promise<unknown>): void {
    result.catch(() => undefined);
    this.sent.push(result);
  }
}
