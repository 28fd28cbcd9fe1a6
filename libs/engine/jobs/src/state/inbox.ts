import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Database, newShortId, statement } from '@sluice/database';
import { Bus } from '@sluice/runtime/queue';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { CHANNELS, decodeReplies, type Reply } from './notices.js';

const POLL_MS = 500;

const FIND_AWAITED = statement<{ id: string; hasEnded: boolean }>(
  'find_awaited_jobs',
  'SELECT id, NOT EXISTS (SELECT FROM open_jobs WHERE id = jobs.id OFFSET 0) AS "hasEnded" FROM jobs WHERE id = ANY($ids)',
);

/** `ended` says only that the job's outcome can be read from Postgres. `missing` says that it has no row there. */
export type JobEvent = Reply | { type: 'ended' } | { type: 'missing' };
export type FinalEvent = Exclude<JobEvent, { type: 'chunks' | 'retrying' | 'missing' }>;

export function isFinalEvent(event: JobEvent): event is FinalEvent {
  return event.type !== 'chunks' && event.type !== 'retrying' && event.type !== 'missing';
}

type Watcher = (event: JobEvent) => void;

/** Where a gateway hears of the jobs that its callers wait for. */
@Injectable()
export class Inbox implements OnModuleInit, OnModuleDestroy {
  /** The `reply_to` of this gateway's synchronous jobs. */
  readonly channel = `replies_${newShortId()}`;
  private readonly watchers = new Map<string, Set<Watcher>>();
  private endedAtLastPoll = new Set<string>();
  private readonly routine: Routine;

  constructor(
    private readonly bus: Bus,
    private readonly database: Database,
    log: Log,
  ) {
    this.routine = new Routine('Checking on awaited jobs', log, () => this.poll()).vital();
  }

  async onModuleInit(): Promise<void> {
    await this.bus.subscribeAlone(this.channel, (message) => {
      for (const [jobId, reply] of decodeReplies(message)) this.deliver(jobId, reply);
    });
    await this.bus.subscribe(CHANNELS.ended, (ids) => {
      if (this.watchers.size > 0) for (const id of ids.split(' ')) this.deliver(id, { type: 'ended' });
    });
    this.routine.every(POLL_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  /** Returns the function that stops watching. */
  watch(jobId: string, watcher: Watcher): () => void {
    const watchers = this.watchers.get(jobId) ?? new Set();
    this.watchers.set(jobId, watchers.add(watcher));
    return () => {
      if (watchers.delete(watcher) && watchers.size === 0) this.watchers.delete(jobId);
    };
  }

  private deliver(jobId: string, event: JobEvent): void {
    for (const watcher of this.watchers.get(jobId) ?? []) watcher(event);
  }

  /** A notice counts as lost only at the second poll, since a stream's last chunks may still be on their way. */
  private async poll(): Promise<void> {
    const ids = [...this.watchers.keys()];
    const rows = ids.length === 0 ? [] : await this.database.query(FIND_AWAITED, { ids });
    const ended = rows.filter(({ hasEnded }) => hasEnded);
    for (const { id } of ended) if (this.endedAtLastPoll.has(id)) this.deliver(id, { type: 'ended' });
    this.endedAtLastPoll = new Set(ended.map(({ id }) => id));
    const found = new Set(rows.map(({ id }) => id));
    for (const id of ids) if (!found.has(id)) this.deliver(id, { type: 'missing' });
  }
}
