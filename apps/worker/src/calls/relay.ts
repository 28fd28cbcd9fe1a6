import type { Notices, QueuedJob } from '@sluice/jobs';
import { StreamLog } from '@sluice/responses';

/** Passes a stream on to the gateway at which its caller waits. Of two attempts, the first to have output gets it. */
export class Relay {
  /** The attempt whose output the caller is reading. */
  attempt: number | undefined;
  onTaken: (() => void) | undefined;
  private sequence = 0;

  constructor(
    private readonly job: QueuedJob,
    private readonly notices: Notices,
    /** For a background stream, which nobody need be reading. */
    readonly log: StreamLog | undefined,
  ) {}

  /** An empty list ends the stream. */
  send(attempt: number, chunks: string[], answerHeaders?: string): void {
    if (this.job.replyTo === null && !this.log) return;
    if (this.attempt === undefined && chunks.length > 0) {
      this.attempt = attempt;
      this.onTaken?.();
    }
    if (attempt !== this.attempt) return;
    if (this.job.replyTo === null) return this.log?.add(chunks);
    const sequence = this.sequence++;
    const headers = sequence === 0 ? answerHeaders : undefined;
    this.notices.reply(this.job.replyTo, this.job.id, { type: 'chunks', attempt, sequence, chunks, headers });
  }
}
