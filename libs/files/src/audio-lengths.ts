import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { type Caller, fileIdIn, notFound, now } from '@sluice/contracts';
import { Database } from '@sluice/database';
import type { IFormat } from 'music-metadata';
import { Files } from './files.js';
/** Opus at its thriftiest. Audio that does not say how long it is can be no longer than this allows. */
const LEAST_BITS_PER_SECOND = 6000;
const MAX_SECONDS = 2 ** 31 - 1;

/** A header can be wrong, as in a WAV that was streamed or MP3s that were joined. So the size has a say too. */
function longestOf({ duration, bitrate }: IFormat, bytes: number): number {
  const bySize = (bytes * 8) / (bitrate !== undefined && bitrate > 0 ? bitrate : LEAST_BITS_PER_SECOND);
  const stated = duration !== undefined && Number.isFinite(duration) ? duration : 0;
  return Math.min(Math.ceil(Math.max(stated, bySize)), MAX_SECONDS);
}

async function measure(source: AsyncIterable<Buffer> | Buffer[], bytes: number): Promise<number> {
  const { parseStream } = await import('music-metadata');
  const stream = Readable.from(source, { objectMode: false });
  const { format } = await parseStream(stream, { size: bytes }, { duration: true, skipCovers: true }).catch(() => ({
    format: {} as IFormat,
  }));
  stream.destroy();
  return longestOf(format, bytes);
}

/** Says how long audio can be, which is what its transcript is priced by. */
@Injectable()
export class AudioLengths {
  constructor(
    private readonly database: Database,
    private readonly files: Files,
  ) {}

  /** `data` is base64, or the mark of one of the user's files. A file is measured once. */
  async secondsOf(data: string, { user }: Caller): Promise<number> {
    const id = fileIdIn(data);
    if (id === undefined) {
      const bytes = Buffer.from(data, 'base64');
      return measure([bytes], bytes.length);
    }
    const file = await this.database.prisma.file.findFirst({ where: { id, userSlug: user, expiresAt: { gt: now() } } });
    if (!file) throw notFound('file', id, 'input_audio');
    if (file.seconds !== null) return file.seconds;
    const seconds = await measure(this.files.read(id), Number(file.bytes));
    await this.database.prisma.file.updateMany({ where: { id }, data: { seconds } });
    return seconds;
  }
}
