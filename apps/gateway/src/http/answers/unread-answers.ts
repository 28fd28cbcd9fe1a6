import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { isText } from '@sluice/contracts';
import { Files } from '@sluice/files';
import { FairSemaphore, type Permit } from '@sluice/runtime';
import type { FastifyInstance, FastifyReply, HookHandlerDoneFunction } from 'fastify';
import { ownerOf } from '../access/authentication.js';

/** A smaller answer leaves for the system's own buffers at once. */
const LARGE_BYTES = 2 ** 17;
/** For a download of unknown length, such as a batch's results: the page that is being sent, and the next. */
const PAGES_BYTES = 8 * 2 ** 20;

/** Asking again for this answer costs nothing, and does nothing twice. */
function mayBeAskedAgain({ request: { method, headers, routeOptions }, raw }: FastifyReply): boolean {
  if (method === 'GET' || raw.getHeader('x-sluice-cache') === 'hit') return true;
  const route = routeOptions.url ?? '';
  return route.startsWith('/v1/') && (route.endsWith('/cancel') || headers['idempotency-key'] !== undefined);
}

/** Bounds the memory that answers take while their readers are slow. */
@Injectable()
export class UnreadAnswers {
  private readonly room: FairSemaphore;
  private readonly permits = new WeakMap<FastifyReply, Permit>();

  constructor(
    private readonly files: Files,
    { maxBufferedBytes }: Settings,
  ) {
    this.room = new FairSemaphore(maxBufferedBytes, 'answers that are still being read (SLUICE_MAX_BUFFERED_MB)');
  }

  /** For every answer that Fastify sends. A stream of events is written directly, and calls `hold` itself. */
  guard(fastify: FastifyInstance): void {
    fastify.addHook('onSend', (request, reply, payload, done: HookHandlerDoneFunction) => {
      const isLarge = isText(payload) ? payload.length > LARGE_BYTES : payload instanceof Readable;
      // The console's own files are sent before anyone has a reach.
      if (!isLarge || !(request.reach as unknown)) done();
      else this.admit(reply, payload as string | Readable).then(() => done(), done);
    });
  }

  /** Counts so many bytes until the answer has left. False if there is no room for them. */
  hold(reply: FastifyReply, bytes: number): boolean {
    if (bytes <= LARGE_BYTES) return true;
    return (
      this.permits.get(reply)?.growTo(bytes) ?? this.keep(reply, this.room.tryAcquire(ownerOf(reply.request), bytes))
    );
  }

  /** An answer that has just been paid for is sent even if there is no room. The budgets bound those. */
  assertRoomFor(reply: FastifyReply, text: string): void {
    if (!this.hold(reply, text.length) && mayBeAskedAgain(reply)) throw this.room.refusalFor(ownerOf(reply.request));
  }

  /** A download has read nothing yet, so it can wait. */
  private async admit(reply: FastifyReply, payload: string | Readable): Promise<void> {
    if (isText(payload)) {
      this.assertRoomFor(reply, payload);
      return;
    }
    const length = Number(reply.getHeader('content-length'));
    const amount = Number.isNaN(length) ? PAGES_BYTES : Math.min(length, this.files.bytesInHand);
    if (amount <= LARGE_BYTES) return;
    if (reply.request.method === 'GET') this.keep(reply, await this.room.acquire(ownerOf(reply.request), { amount }));
    else this.hold(reply, amount);
  }

  private keep(reply: FastifyReply, permit: Permit | undefined): boolean {
    if (!permit) return false;
    if (reply.raw.destroyed) permit.release();
    else {
      this.permits.set(reply, permit);
      reply.raw.once('close', permit.release);
    }
    return true;
  }
}
