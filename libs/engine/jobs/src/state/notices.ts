import { Injectable } from '@nestjs/common';
import { type Fault, formatUsd, isFinal, type Pool } from '@sluice/contracts';
import { Bus } from '@sluice/runtime/queue';
import { gateColumn } from './gate.js';
import type { Envelope, JobState, Move } from './job-state.js';

export const CHANNELS = {
  /** Ids of jobs that have ended and have no synchronous caller. */
  ended: 'ended',
  /** Ids of jobs that were ended from outside, and may still have a call in flight. */
  stopped: 'stopped',
  /** The name of a pool whose backlog has grown. */
  backlog: 'backlog',
  /** The other gates that jobs have joined, one on each line. */
  gates: 'gates',
  /** A limit has changed, so jobs that wait for a budget may fit. */
  budgets: 'budgets',
  /** A charge is unconfirmed, and is soon to be looked up. */
  lookUps: 'look_ups',
};

/** A larger result is read from Postgres, so that large bodies stay out of Redis. */
const MAX_INLINE_RESULT_LENGTH = 64 * 1024;

/** No JSON text holds these characters. */
const [BETWEEN_REPLIES, BETWEEN_CHUNKS] = ['\x1e', '\x1f'];
const MAX_GATHERED_REPLIES = 100;

/** What a synchronous caller's gateway is told. */
export type Reply =
  /** `sequence` counts from 0 in each attempt, and the first has the headers. An empty list ends the stream. */
  | { type: 'chunks'; attempt: number; sequence: number; chunks: string[]; headers?: string }
  | { type: 'retrying' }
  | { type: 'succeeded'; costUsd: string; result?: string; envelope?: Envelope }
  | { type: 'failed'; fault: Fault; envelope?: Envelope };

/** A result, or chunks, follow on lines of their own, which saves escaping them. */
function encodeReply(jobId: string, reply: Reply): string {
  if (reply.type === 'chunks' && reply.chunks.length > 0) {
    const { type, attempt, sequence, headers, chunks } = reply;
    return `${JSON.stringify([jobId, { type, attempt, sequence, headers }])}\n${chunks.join(BETWEEN_CHUNKS)}`;
  }
  if (reply.type !== 'succeeded') return JSON.stringify([jobId, reply]);
  const { result, type, costUsd, envelope } = reply;
  const isInline = result !== undefined && result.length <= MAX_INLINE_RESULT_LENGTH;
  return JSON.stringify([jobId, { type, costUsd, envelope }]) + (isInline ? `\n${result}` : '');
}

export function decodeReplies(message: string): [jobId: string, reply: Reply][] {
  return message.split(BETWEEN_REPLIES).map(decodeReply);
}

function decodeReply(message: string): [jobId: string, reply: Reply] {
  const lineEnd = message.indexOf('\n');
  const [jobId, reply] = JSON.parse(lineEnd === -1 ? message : message.slice(0, lineEnd)) as [string, Reply];
  if (reply.type === 'succeeded' && lineEnd !== -1) reply.result = message.slice(lineEnd + 1);
  if (reply.type === 'chunks' && lineEnd !== -1) reply.chunks = message.slice(lineEnd + 1).split(BETWEEN_CHUNKS);
  return [jobId, reply];
}

/** Tells other processes what has happened to jobs. Whoever listens also polls, since a notice can be lost. */
@Injectable()
export class Notices {
  private readonly unsent = new Map<string, string[]>();

  private isFlushDue = false;

  constructor(private readonly bus: Bus) {}

  /** The replies of one turn of the event loop share a message. */
  reply(channel: string, jobId: string, reply: Reply): void {
    if (!this.isFlushDue) setImmediate(() => this.flush());
    this.isFlushDue = true;
    const gathered = this.unsent.get(channel) ?? [];
    this.unsent.set(channel, gathered);
    if (gathered.push(encodeReply(jobId, reply)) === MAX_GATHERED_REPLIES) this.flush();
  }

  backlogGrew(pools: Iterable<Pool>): void {
    for (const pool of new Set(pools)) this.bus.publish(CHANNELS.backlog, pool);
  }

  budgetsChanged(): void {
    this.bus.publish(CHANNELS.budgets, '');
  }

  chargeUnconfirmed(): void {
    this.bus.publish(CHANNELS.lookUps, '');
  }

  announce(moves: Map<JobState, Move>): void {
    const ended: string[] = [];
    const stopped: string[] = [];
    const requeued: Pool[] = [];
    const gates = new Set<string>();
    for (const [job, move] of moves) {
      if (job.gate?.kind === 'backlog') requeued.push(job.pool);
      else if (job.gate) gates.add(gateColumn(job.gate));
      if (move.to === 'cancelled' || move.to === 'expired') stopped.push(job.id);
      const reply = replyFor(move);
      if (job.replyTo === null && isFinal(move.to)) ended.push(job.id);
      if (job.replyTo !== null && reply) this.reply(job.replyTo, job.id, reply);
    }
    if (ended.length > 0) this.bus.publish(CHANNELS.ended, ended.join(' '));
    if (stopped.length > 0) this.bus.publish(CHANNELS.stopped, stopped.join(' '));
    if (gates.size > 0) this.bus.publish(CHANNELS.gates, [...gates].join('\n'));
    this.backlogGrew(requeued);
    this.flush();
  }

  private flush(): void {
    this.isFlushDue = false;
    const unsent = [...this.unsent];
    this.unsent.clear();
    for (const [channel, replies] of unsent) this.bus.publish(channel, replies.join(BETWEEN_REPLIES));
  }
}

function replyFor(move: Move): Reply | undefined {
  if (move.to === 'succeeded')
    return { type: 'succeeded', costUsd: formatUsd(move.costNanos), result: move.result, envelope: move.envelope };
  if (move.to === 'queued' && !move.gate) return { type: 'retrying' };
  return 'fault' in move ? { type: 'failed', fault: move.fault, envelope: move.envelope } : undefined;
}
