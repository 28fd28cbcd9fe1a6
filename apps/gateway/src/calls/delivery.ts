import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { FastifyReply } from 'fastify';
/** An answer that is sent as it is read. */
export interface Delivery {
  type: string;
  pieces: AsyncIterable<Buffer | string> | string[];
  bytes?: number;
}

/** A failure halfway breaks the connection, so a short answer never looks whole. */
export async function deliver(reply: FastifyReply, { type, pieces, bytes }: Delivery): Promise<void> {
  const source = Readable.from(pieces, { objectMode: false });
  if (reply.raw.headersSent) return pipeline(source, reply.hijack().raw).catch(() => undefined);
  if (bytes !== undefined) reply.header('content-length', String(bytes));
  await reply.type(type).header('x-content-type-options', 'nosniff').send(source);
}
