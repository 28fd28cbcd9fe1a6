import { asObject, type Fault } from '@sluice/contracts';
import type { StreamFormat, StreamOrigin, StreamWriter } from '@sluice/endpoints';
import type { FastifyReply } from 'fastify';
import type { ServerResponse } from 'node:http';
import { UnreadAnswers } from '../http/answers/unread-answers.js';
import { passUpstreamHeaders } from './answer-headers.js';
import { KeptAlive } from './keep-alive.js';

const MAX_UNREAD_BYTES = 16 * 2 ** 20;
/** A reader that is only a little behind is never cut off for what others leave unread. */
const UNCOUNTED_BYTES = 2 ** 20;

const LAST_EVENT = /"type": ?"(response\.(completed|incomplete|done)|message_stop)"/;

interface Chunks {
  attempt: number;
  sequence: number;
  chunks: string[];
  headers?: string;
}

/** Writes a job's chunks to its caller. The status waits for the first, or for a keep-alive, so a prompt error keeps its own. */
export class StreamRelay {
  private attempt: number | undefined;
  private nextSequence = 0;
  private lastChunk = '';
  private readonly response: ServerResponse;
  private readonly writer: StreamWriter;
  private readonly out: KeptAlive;
  /** The caller has read part of an answer, so no other can take its place. */
  hasOutput = false;
  /** Every chunk of the answer has been written. */
  isComplete = false;

  constructor(
    private readonly reply: FastifyReply,
    private readonly unread: UnreadAnswers,
    private readonly format: StreamFormat,
    origin: StreamOrigin,
    keepAliveMs: number,
  ) {
    this.response = reply.raw;
    this.writer = format.writer(origin);
    this.out = new KeptAlive(reply.raw, 'text/event-stream', keepAliveMs, () => this.writer.keepAlive());
  }

  /** The model has finished. Codex hangs up at that moment, which can be before the job is settled. */
  get hasEnded(): boolean {
    return this.isComplete || LAST_EVENT.test(this.lastChunk);
  }

  /** False if the stream cannot go on: chunks were lost on the way, or the caller has stopped reading. */
  relay({ attempt, sequence, chunks, headers }: Chunks): boolean {
    if (sequence === 0) this.attempt ??= attempt;
    // Until something is written, a gap does no harm: the stored answer can be sent whole.
    if (attempt !== this.attempt || sequence !== this.nextSequence++) return !this.hasOutput;
    this.isComplete = chunks.length === 0;
    const unreadBytes = this.response.writableLength;
    if (unreadBytes > MAX_UNREAD_BYTES) return false;
    if (unreadBytes > UNCOUNTED_BYTES && !this.unread.hold(this.reply, unreadBytes)) return false;
    passUpstreamHeaders(this.response, headers);
    this.hasOutput = true;
    this.lastChunk = chunks.at(-1) ?? this.lastChunk;
    this.out.write(this.writer.events(chunks));
    return true;
  }

  /** If no chunk has been relayed, the stored answer is sent as a whole stream. */
  succeed(result: string): void {
    const events = this.hasOutput ? [] : this.format.replay(asObject(JSON.parse(result)));
    const text = this.writer.events(events.map((event) => JSON.stringify(event))) + this.writer.end();
    if (!this.response.headersSent) this.unread.assertRoomFor(this.reply, text);
    this.out.end(text);
  }

  /** False if nothing has been sent, and the failure is better told by an HTTP error. */
  fail(fault: Fault, lastEvents: string[] | undefined): boolean {
    this.out.stop();
    if (!this.response.headersSent && !(lastEvents && this.format.keepsFailureInStream)) return false;
    this.out.end(this.writer.failure(fault, lastEvents));
    return true;
  }
}
