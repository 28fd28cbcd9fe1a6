import type { LoggerService } from '@nestjs/common';
import type { Settings } from '@sluice/config';
import { codeOf, messageOf, nowMs, type Withdrawal } from '@sluice/contracts';
import { destination, type Logger, pino, stdTimeFunctions } from 'pino';

const REPEAT_AFTER_MS = 10_000;

type Fields = Record<string, string | number | boolean | undefined>;

/** JSON lines on standard error. Fields are plain values, so no request or key can slip in inside an object. */
export class Log {
  private readonly lines: Logger;
  private readonly lastOutageAt = new Map<string, number>();

  constructor(level: Settings['logLevel']) {
    this.lines = pino(
      { level, timestamp: stdTimeFunctions.isoTime, formatters: { level: (label) => ({ level: label }) } },
      // A closed terminal must not end the process halfway through a drain.
      destination({ fd: 2, sync: true }).on('error', () => undefined),
    );
  }

  debug(message: string, fields: Fields = {}): void {
    this.lines.debug(fields, message);
  }

  info(message: string, fields: Fields = {}): void {
    this.lines.info(fields, message);
  }

  /** At any level but `silent`, since it is the only record outside Postgres. */
  withdrawal(withdrawal: Withdrawal): void {
    if (this.lines.level !== 'silent') this.lines.child({}, { level: 'info' }).info({ withdrawal }, 'A withdrawal');
  }

  warn(message: string, fields: Fields = {}): void {
    this.lines.warn(fields, message);
  }

  /** Takes only an error's message, code and stack: Postgres attaches whole rows, prompts included, as `detail`. */
  error(message: string, error: unknown, fields: Fields = {}): void {
    const stack = error instanceof Error ? error.stack : undefined;
    this.lines.error({ ...fields, error: messageOf(error), code: codeOf(error), stack }, message);
  }

  /** For a failure that every job meets until it passes: logs each message at most once in ten seconds. */
  outage(message: string, error: unknown): void {
    if (nowMs() - (this.lastOutageAt.get(message) ?? 0) < REPEAT_AFTER_MS) return;
    this.lastOutageAt.set(message, nowMs());
    this.warn(message, { error: messageOf(error) });
  }

  /** Nest's own messages. Its start-up chatter goes to the debug level. */
  forNest(): LoggerService {
    return {
      log: (message: unknown) => this.debug(String(message)),
      warn: (message: unknown) => this.warn(String(message)),
      error: (message: unknown) => this.debug(messageOf(message)),
    };
  }
}
