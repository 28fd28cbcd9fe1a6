import type { FastifyReply } from 'fastify';
import { Readable } from 'node:stream';

/** Streams at the reader's pace. A failure halfway breaks the connection, so a short download never looks whole. */
export async function sendDownload(
  reply: FastifyReply,
  source: AsyncIterable<Buffer | string> | Iterable<string>,
  filename: string,
  type = 'application/octet-stream',
): Promise<void> {
  const encodedName = encodeURIComponent(filename).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  await reply
    .type(type)
    .headers({
      'content-disposition': `attachment; filename*=UTF-8''${encodedName}`,
      'x-content-type-options': 'nosniff',
    })
    .send(Readable.from(source, { objectMode: false }));
}
