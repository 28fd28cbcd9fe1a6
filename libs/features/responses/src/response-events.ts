import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { awaitedLater, Database, statement } from '@sluice/database';
import { Bus } from '@sluice/runtime/queue';
import { stateIn } from './stored-responses.js';
const CHANNEL = 'response_events';
/** The events of this long share a row. */
const GATHER_MS = 50;
const ROWS_AT_ONCE = 50;

/** The job's lock keeps a worker that has been overtaken from writing into the middle of the log. */
const APPEND = statement(
  'append_response_events',
  `INSERT INTO response_events (job_id, attempt, number, events)
   SELECT id, $attempt, $number, $events FROM open_jobs WHERE id = $id AND attempt = $attempt AND status = 'running' FOR SHARE ON CONFLICT DO NOTHING`,
);

export interface LogPlace {
  attempt: number;
  number: number;
}

const READ = statement<LogPlace & { events: string }>(
  'read_response_events',
  `SELECT attempt, number, events FROM response_events WHERE job_id = $jobId AND (attempt, number) > ($attempt, $number)
   ORDER BY attempt, number LIMIT ${ROWS_AT_ONCE}`,
);

/** One attempt's events, on their way to Postgres. */
export class StreamLog {
  private readonly unwritten: string[] = [];
  private writing: Promise<void> | undefined;
  private count = 0;

  constructor(private readonly append: (number: number, events: string) => Promise<unknown>) {}

  add(events: string[]): void {
    this.unwritten.push(...events);
    if (events.length > 0) this.writing ??= awaitedLater(this.write());
  }

  async written(): Promise<void> {
    await this.writing;
  }

  private async write(): Promise<void> {
    while (this.unwritten.length > 0) {
      await sleep(GATHER_MS);
      await this.append(this.count++, `[${this.unwritten.splice(0).join()}]`);
    }
    this.writing = undefined;
  }
}

/** Keeps the stream of a background response, so that it can be read at any gateway, at any time, and again. */
@Injectable()
export class ResponseEvents implements OnModuleInit {
  private readonly news = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly database: Database,
    private readonly bus: Bus,
  ) {}

  onModuleInit(): Promise<void> {
    return this.bus.subscribe(CHANNEL, (jobId) => this.news.emit(jobId));
  }

  logFor({ id, responseState }: { id: string; responseState?: string | null }, attempt: number): StreamLog | undefined {
    const state = stateIn(responseState);
    if (!state?.isBackground || !state.isStreamed) return undefined;
    return new StreamLog(async (number, events) => {
      await this.database.withRetries(() => this.database.query(APPEND, { id, attempt, number, events }));
      this.bus.publish(CHANNEL, id);
    });
  }

  after(jobId: string, { attempt, number }: LogPlace): Promise<(LogPlace & { events: string })[]> {
    return this.database.query(READ, { jobId, attempt, number });
  }

  /** Returns the function that stops watching. A notice can be lost, so a reader also looks by itself. */
  watch(jobId: string, onMore: () => void): () => void {
    this.news.on(jobId, onMore);
    return () => this.news.off(jobId, onMore);
  }
}
