import { badRequest, quote } from '@sluice/contracts';
import type { Transform } from 'node:stream';
import { constants, createBrotliDecompress, createUnzip, createZstdDecompress } from 'node:zlib';

/** 32 MB. The sender chooses the window, and the decoder must keep it in memory. */
const MAX_ZSTD_WINDOW_BITS = 25;

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
  [
    'zstd',
    (): Transform => createZstdDecompress({ params: { [constants.ZSTD_d_windowLogMax]: MAX_ZSTD_WINDOW_BITS } }),
  ],
]);

export function isCompressed(contentEncoding: string | undefined): contentEncoding is string {
  return contentEncoding !== undefined && !/^(identity)?$/i.test(contentEncoding);
}

export function decoderFor(contentEncoding: string): Transform {
  const create = DECODERS.get(contentEncoding.toLowerCase());
  if (create) return create();
  const message = `Content-Encoding is ${quote(contentEncoding)}, but must be one of gzip, deflate, br and zstd.`;
  throw badRequest('unsupported_encoding', message);
}
