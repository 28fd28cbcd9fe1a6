import { isUtf8 } from 'node:buffer';
import type { Settings } from '@sluice/config';
import {
  ApiError,
  asObject,
  badRequest,
  type Caller,
  expandsTooMuch,
  expansionLimit,
  fault,
  MAX_JSON_VALUES,
  messageOf,
  parseJson,
} from '@sluice/contracts';
import { yieldIfLarge } from '@sluice/runtime';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Readable } from 'node:stream';
import { Capacity } from './capacity.js';
import { decoderFor, isCompressed } from './decompression.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** The body as it was sent. This, not the parsed value, is what goes upstream. */
    bodyText: string;
    /** Set for a large body. Gives its room back. */
    releaseBody: (() => void) | null;
  }
}

/** Smaller bodies are bounded by their number. */
const LARGE_BYTES = 16 * 1024;
/** For a sender who has shown no key. */
const MAX_ANONYMOUS_BYTES = LARGE_BYTES;
/** Compressed, a value can take far less than a byte to send, but it takes as long to read. */
const LEAST_MAX_VALUES = 50_000;

function assertInProportion(bytes: number, sentBytes: number): void {
  if (bytes > expansionLimit(sentBytes)) throw expandsTooMuch('Once decompressed', 'Send it without Content-Encoding.');
}

function parse(request: FastifyRequest, bytes: Buffer, sentBytes: number): unknown {
  assertInProportion(bytes.length, sentBytes);
  if (!isUtf8(bytes)) throw badRequest('invalid_json', 'The request body is not valid UTF-8.');
  const text = bytes.toString();
  request.bodyText = text.startsWith('\uFEFF') ? text.slice(1) : text;
  const maxValues = Math.min(Math.max(sentBytes, LEAST_MAX_VALUES), MAX_JSON_VALUES);
  const subject = sentBytes < bytes.length ? `The request body, compressed to ${sentBytes} bytes,` : undefined;
  return request.bodyText === '' ? undefined : parseJson(request.bodyText, subject, maxValues);
}

function tooLarge(maxBytes: number): ApiError {
  const size = maxBytes < 2 ** 20 ? `${maxBytes / 1024} kB` : `${maxBytes / 2 ** 20} MB`;
  return new ApiError(fault(413, 'body_too_large', `The request body is larger than ${size}.`));
}

/** The body as it was before it was compressed. Both its sizes are limited, since either can be endless beside the other. */
function decompressed(payload: Readable, encoding: string, maxBytes: number): Readable & { sentBytes: number } {
  const decoder = Object.assign(decoderFor(encoding), { sentBytes: 0 });
  const count = (piece: Buffer): void => {
    if ((decoder.sentBytes += piece.length) > maxBytes) decoder.destroy(tooLarge(maxBytes));
  };
  payload.on('data', count).on('error', (error) => decoder.destroy(error));
  // What is left of a refused body is read and dropped, so that its sender gets to see the refusal.
  decoder.on('error', () => undefined).once('close', () => payload.off('data', count).unpipe(decoder).resume());
  return payload.pipe(decoder);
}

/** Whatever the content type says, since `curl -d` calls JSON a form. */
export function readBodiesAsJson(fastify: FastifyInstance, { maxBodyBytes, maxBufferedBytes }: Settings): void {
  const buffers = new Capacity(maxBufferedBytes, 'large requests (SLUICE_MAX_BUFFERED_MB)');
  fastify.decorateRequest('bodyText', '').decorateRequest('releaseBody', null);
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser(
    '*',
    (request: FastifyRequest, sent: Readable, done: (error: Error | null, body?: unknown) => void) => {
      const { caller, actor } = request as { caller?: Caller; actor?: object };
      const maxBytes = (caller ?? actor) ? maxBodyBytes : MAX_ANONYMOUS_BYTES;
      if (Number(request.headers['content-length']) > maxBytes) {
        done(tooLarge(maxBytes));
        return;
      }
      const encoding = request.headers['content-encoding'];
      let payload: Readable & { sentBytes?: number } = sent;
      try {
        if (isCompressed(encoding)) payload = decompressed(sent, encoding, maxBytes);
      } catch (error) {
        done(error as Error);
        return;
      }
      const department = caller?.department ?? '';
      const pieces: Buffer[] = [];
      let [bytes, heldBytes] = [0, 0];
      const release = (): void => {
        buffers.giveBack(department, heldBytes);
        heldBytes = 0;
      };
      const finish = (read: () => unknown): void => {
        payload.off('data', onData).off('end', onEnd).off('error', onError);
        if (payload !== sent) payload.destroy();
        let body: unknown;
        try {
          body = read();
        } catch (error) {
          release();
          done(error as Error);
          return;
        } finally {
          pieces.length = 0;
        }
        const pause = yieldIfLarge(request.bodyText);
        if (pause) void pause.then(() => done(null, body));
        else done(null, body);
      };
      const onError = (error: unknown): void =>
        finish(() => {
          if (error instanceof ApiError || error === sent.errored) throw error;
          throw badRequest('invalid_encoding', `The request body is not valid ${encoding ?? ''}: ${messageOf(error)}.`);
        });
      const onEnd = (): void => finish(() => parse(request, Buffer.concat(pieces), payload.sentBytes ?? bytes));
      const onData = (piece: Buffer): void => {
        pieces.push(piece);
        bytes += piece.length;
        if (bytes <= LARGE_BYTES) return;
        try {
          if (bytes > maxBytes) throw tooLarge(maxBytes);
          // The start of a body can compress far better than the whole, so its stated length counts if it has one.
          assertInProportion(bytes, Number(request.headers['content-length'] ?? payload.sentBytes ?? bytes));
          buffers.take(department, bytes - heldBytes, heldBytes);
          heldBytes = bytes;
          request.releaseBody = release;
        } catch (error) {
          onError(error);
        }
      };
      payload.on('data', onData).on('end', onEnd).on('error', onError);
    },
  );
  fastify.addHook('preValidation', (request, reply, done) => {
    if (request.releaseBody && reply.raw.destroyed) request.releaseBody();
    else if (request.releaseBody) reply.raw.once('close', request.releaseBody);
    done();
  });
}

/** For a call that goes on waiting once its body is stored. Others refer to the body, so it is emptied in place. */
export function forgetLargeBody(request: FastifyRequest, copy: { bodyText: string }): void {
  if (!request.releaseBody) return;
  const body = asObject(request.body);
  for (const name of Object.keys(body)) body[name] = undefined;
  request.bodyText = copy.bodyText = '';
  request.releaseBody();
}
