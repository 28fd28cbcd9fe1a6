import { crc32, deflateSync } from 'node:zlib';

const SIDE = 256;
const SAMPLES_PER_SECOND = 24_000;
const SECONDS_PER_CHARACTER = 0.06;

function pngChunk(name: string, data: Buffer): Buffer {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(name), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** A gradient whose colours follow from the prompt, which it also holds as a comment. */
export function imageOf(prompt: string): Buffer {
  const header = Buffer.from([0, 0, 1, 0, 0, 0, 1, 0, 8, 2, 0, 0, 0]);
  const blue = crc32(prompt) % 256;
  const rows = Array.from({ length: SIDE }, (_, y) =>
    Buffer.from([0, ...Array.from({ length: SIDE }, (__, x) => [x, y, blue]).flat()]),
  );
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    pngChunk('IHDR', header),
    pngChunk('tEXt', Buffer.from(`Comment\0${prompt.slice(0, 200)}`)),
    pngChunk('IDAT', deflateSync(Buffer.concat(rows), { level: 1 })),
    pngChunk('IEND', Buffer.alloc(0)),
  ]);
}

/** About as long as the text takes to say: a tone as PCM, or silence as MP3. */
export function speechOf(text: string, format: 'pcm' | 'mp3'): Buffer {
  const samples = Math.ceil(text.length * SECONDS_PER_CHARACTER * SAMPLES_PER_SECOND);
  if (format === 'pcm')
    return Buffer.from(Int16Array.from({ length: samples }, (_, at) => 3000 * Math.sin(at / 8)).buffer);
  // One frame of MPEG-2 layer III, mono, at 32 kbit/s.
  const frame = Buffer.concat([Buffer.from('fff344c0', 'hex'), Buffer.alloc(92)]);
  return Buffer.alloc(frame.length * Math.max(Math.ceil(samples / 576), 8), frame);
}

/** It has the length that is asked for and an MP4's first box, but no picture. */
export function* videoOf(prompt: string, bytes: number): Generator<Buffer> {
  const start = Buffer.from(`\0\0\0\x14ftypisom\0\0\0\0isom${prompt.slice(0, 200)}`).subarray(0, bytes);
  yield start;
  for (let at = start.length, number = 0; at < bytes; at += 2 ** 16)
    yield Buffer.alloc(Math.min(2 ** 16, bytes - at), number++ % 251);
}
