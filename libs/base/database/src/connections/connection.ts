import { isObject, isText } from '@sluice/contracts';
import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import pg from 'pg';
import { type Statement, statement, type Values } from '../statement.js';
import { FOR_ALL, KEEP_ALIVE, type Purpose } from './purposes.js';
import { roundTrip, type Step } from './round-trip.js';
import type { Server } from './server.js';

/** Names a process of the server. After a switchover, its id alone could be that of another. */
export const BACKEND_NAME_SQL = "pid || '/' || extract(epoch FROM backend_start)";

/** Behind a pooler, a connection's name is a comment before each of its statements. Any setting may be dropped on the way. */
export const SENDER_NAME_SQL = "substring(query FROM '^/\\* (sluice [0-9a-f]+) ')";

function settingsSql(settings: Purpose['settings'], until: 'transaction' | 'connection'): string {
  const calls = Object.entries(settings).map(
    ([name, value]) => `set_config('${name}', ${pg.escapeLiteral(value)}, ${String(until === 'transaction')})`,
  );
  return `SELECT ${calls.join(', ')}`;
}

/** A connection that works alike with and without a pooler, and that the watchdog can look into and discard. */
export class Connection extends pg.Client {
  /** What the server's list of activity calls it. */
  backendName = '';
  /** Behind a pooler, the first statement of every transaction. */
  preface: Statement | undefined;
  /** The driver's own. */
  declare private readonly readyForQuery: boolean | undefined;

  get isWaiting(): boolean {
    return this.readyForQuery === false;
  }

  get isSending(): boolean {
    return this.socket.writableLength > 0;
  }

  get bytesMoved(): number {
    return this.socket.bytesRead + this.socket.bytesWritten - this.socket.writableLength;
  }

  private get socket(): Socket {
    return this.connection.stream as Socket;
  }

  private get signature(): string {
    return `/* ${this.backendName} */ `;
  }

  async setUp({ schema, isPooled }: Server, purpose: Purpose): Promise<void> {
    // The statement in flight reports a lost connection. Without a listener it would also end the process.
    this.on('error', () => undefined);
    const settings = { ...FOR_ALL, search_path: pg.escapeIdentifier(schema), ...purpose.settings };
    if (isPooled) {
      this.backendName = `sluice ${randomBytes(6).toString('hex')}`;
      const named = { ...settings, application_name: this.backendName };
      this.preface = statement('preface', settingsSql(named, 'transaction'));
      this.signStatements();
      // PgBouncer carries these with its client. Any other setting would be left behind for a stranger.
      const { TimeZone = '', DateStyle = '' } = FOR_ALL;
      await this.query(settingsSql({ TimeZone, DateStyle, application_name: this.backendName }, 'connection'));
    } else {
      const { rows } = await this.query<{ name: string }>(
        `${settingsSql({ ...settings, ...KEEP_ALIVE }, 'connection')}, ${BACKEND_NAME_SQL} AS name FROM pg_stat_get_activity(pg_backend_pid())`,
      );
      this.backendName = rows[0]?.name ?? '';
    }
  }

  /** For those of Prisma and of other code that uses the driver's own `query`. */
  private signStatements(): void {
    const send = this.query.bind(this) as (...given: unknown[]) => unknown;
    const signed = (sql: unknown): unknown => {
      if (isText(sql)) return this.signature + sql;
      return isObject(sql) && isText(sql.text) && !sql.submit ? { ...sql, text: this.signature + sql.text } : sql;
    };
    this.query = ((sql: unknown, ...rest: unknown[]) => send(signed(sql), ...rest)) as Connection['query'];
  }

  /** The rows of each step, in one round trip. */
  async run(steps: Step[]): Promise<unknown[][]> {
    if (!this.preface) return roundTrip(this, steps);
    const first = this.getTransactionStatus() === 'I' ? [{ statement: this.preface, values: {} }] : [];
    return (await roundTrip(this, [...first, ...steps], this.signature)).slice(first.length);
  }

  async rows<Row>(sql: Statement<Row>, values: Values = {}): Promise<Row[]> {
    return (await this.run([{ statement: sql, values }]))[0] as Row[];
  }

  /** For a transaction that was not begun by `run`. */
  async applySettings(): Promise<void> {
    if (this.preface) await this.query(this.preface.text);
  }

  /** What waits on it fails, as in an outage. */
  discard(reason: string): void {
    this.socket.destroy(Object.assign(new Error(reason), { code: 'ETIMEDOUT' }));
  }

  override end(): Promise<void>;
  override end(callback: (error: Error) => void): void;
  /** Does not wait for the server to close its side, which a silent one never does. */
  override end(callback?: (error: Error) => void): Promise<void> | undefined {
    setImmediate(() => this.socket.destroy());
    if (!callback) return super.end();
    super.end(callback);
    return undefined;
  }
}
