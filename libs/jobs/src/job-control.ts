import { Injectable } from '@nestjs/common';
import { conflict, couldBeId, type Fault, fault, isFinal, notFound } from '@sluice/contracts';
import type { JobState } from './job-state.js';
import { Transitions } from './transitions.js';

/** The status that proxies log for a caller who has gone. */
const CLIENT_CLOSED_REQUEST = 499;
const RETRY_AFTER_DEADLINE_SECONDS = 5;

function deadlinePassed({ status }: JobState): Fault {
  const state = status === 'running' ? 'the upstream was still answering' : 'it was still waiting to run';
  const message = `The call reached its deadline while ${state}. POST /v1/jobs has no deadline.`;
  return { ...fault(504, 'deadline_exceeded', message), retry_after_seconds: RETRY_AFTER_DEADLINE_SECONDS };
}

/** Changes to a job that come from outside its own course. */
@Injectable()
export class JobControl {
  constructor(private readonly transitions: Transitions) {}

  /** A job that has already ended stays as it is. A call in flight is still charged, by its worker. */
  async cancel(ids: string[], message = 'The job was cancelled.'): Promise<void> {
    const move = { to: 'cancelled', fault: fault(CLIENT_CLOSED_REQUEST, 'cancelled', message) } as const;
    await this.transitions.change(ids, (jobs) => {
      for (const job of jobs.all) if (!isFinal(job.status)) jobs.move(job, move);
    });
  }

  async expire(ids: string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.transitions.change(ids, (jobs) => {
      for (const job of jobs.all)
        if (!isFinal(job.status)) jobs.move(job, { to: 'expired', fault: deadlinePassed(job) });
    });
  }

  /** Gives a dead letter a fresh set of attempts. */
  async replay(id: string): Promise<void> {
    await this.transitions.change(couldBeId(id) ? [id] : [], (jobs) => {
      const job = jobs.get(id);
      if (!job) throw notFound('job', id);
      if (job.status !== 'dead_lettered') {
        throw conflict('not_dead_lettered', `Only a dead letter can be replayed, and this job is ${job.status}.`);
      }
      // Its synchronous caller, if it had one, has long been answered.
      job.replyTo = null;
      jobs.move(job, { to: 'queued', failures: 0, delayMs: 0 });
    });
  }
}
