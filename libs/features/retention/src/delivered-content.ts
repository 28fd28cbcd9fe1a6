import type { ServerResponse } from 'node:http';
import { Injectable } from '@nestjs/common';
import { BatchErasure } from '@sluice/batches';
import { PART } from '@sluice/contracts';
import { Database, Grouper } from '@sluice/database';
import { Policies } from '@sluice/identity';
import { GroupErasure, JobErasure } from '@sluice/jobs';
import { Log } from '@sluice/telemetry';

/** With these, the gateway asks the caller to come back for what it could not send. */
const UNDELIVERED_CODES = ['gateway_busy', 'database_unavailable'];

/** The department is the one in which it was done, which its user may have left. */
interface Work {
  id: string;
  department: string;
}

/** For a department that keeps no content: erases a result once an answer that holds it has been sent in full. */
@Injectable()
export class DeliveredContent {
  private readonly erasures = new Grouper<string, undefined>(async (ids) => {
    await this.jobs.erase(ids, PART.content, { sparesDeadLetters: true });
    return [];
  });

  constructor(
    private readonly database: Database,
    private readonly policies: Policies,
    private readonly jobs: JobErasure,
    private readonly batches: BatchErasure,
    private readonly groups: GroupErasure,
    private readonly log: Log,
  ) {}

  job({ id, department }: Work, answer: ServerResponse): void {
    this.once(department, answer, () => this.erasures.submit(id));
  }

  allJobs(ids: string[], department: string, answer: ServerResponse): void {
    this.once(department, answer, () => Promise.all(ids.map((id) => this.erasures.submit(id))));
  }

  /** By its own id, or that of its output file. */
  batch({ id, department, user }: Work & { user: string }, answer: ServerResponse): void {
    this.once(department, answer, () => this.batches.markDelivered(user, id));
  }

  run({ id, department }: Work, answer: ServerResponse): void {
    this.once(department, answer, () => this.groups.mark(id, PART.content));
  }

  private once(department: string, answer: ServerResponse, erase: () => Promise<unknown>): void {
    if (!this.policies.retentionOf(department).erase_on_delivery) return;
    answer.once('finish', () => {
      if (UNDELIVERED_CODES.includes(String(answer.getHeader('x-sluice-error-code')))) return;
      this.database
        .withRetries(erase)
        .catch((error: unknown) => this.log.outage('A delivered result will be kept until it expires', error));
    });
  }
}
