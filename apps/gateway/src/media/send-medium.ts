import { ApiError, fault, type StoredMedium } from '@sluice/contracts';
import { Files } from '@sluice/files';
import type { FastifyReply } from 'fastify';
import { deliver } from '../calls/delivery.js';

/** A browser runs no script in these. Anything else, SVG above all, is only downloaded. */
const HARMLESS_TYPE = /^(image\/(png|jpeg|webp|gif)|audio\/[\w.+-]+|video\/(mp4|webm|quicktime))(;[\w=; -]*)?$/;

/** Sends a stored medium, or the one range of it that a player asks for. */
export async function sendMedium(
  reply: FastifyReply,
  files: Files,
  { file_id: id, media_type: type, bytes }: StoredMedium,
): Promise<void> {
  const [, from = '', to = ''] = /^bytes=(\d{0,15})-(\d{0,15})$/.exec(reply.request.headers.range ?? '') ?? [];
  const start = from === '' && to !== '' ? Math.max(bytes - Number(to), 0) : Number(from);
  const end = from === '' || to === '' ? bytes : Math.min(Number(to) + 1, bytes);
  if (from !== '' || to !== '') {
    if (start >= end)
      throw new ApiError(fault(416, 'bad_range', `The file has ${bytes} bytes.`), {
        'content-range': `bytes */${bytes}`,
      });
    reply.code(206).header('content-range', `bytes ${start}-${end - 1}/${bytes}`);
  }
  const isHarmless = HARMLESS_TYPE.test(type) && !type.includes('xml');
  reply.headers({
    'accept-ranges': 'bytes',
    'content-security-policy': "sandbox; default-src 'none'",
    'content-disposition': isHarmless ? 'inline' : 'attachment',
  });
  await deliver(reply, {
    type: isHarmless ? type : 'application/octet-stream',
    pieces: files.read(id, start, end),
    bytes: end - start,
  });
}
