import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { type Caller, fileIdIn, notFound, now } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Helpers, OverLimitError, type Task } from '@sluice/runtime';
import type { run as measure, StatedLength } from './audio-length.task.js';
import { Files } from './files.js';
/** Opus at its thriftiest. Audio that does not say how long it is can be no longer than this allows. */
const LEAST_BITS_PER_SECOND = 6000;
const MAX_SECONDS = 2 ** 31 - 1;
const MEASURE: Task<typeof measure> = { name: 'audio-length', cpuMs: 5000 };

/** A header can be wrong, as in a WAV that was streamed or MP3s that were joined. So the size has a say too. */
function longestOf({ duration, bitrate }: StatedLength, bytes: number): number {
  const bySize = (bytes * 8) / (bitrate !== undefined && bitrate > 0 ? bitrate : LEAST_BITS_PER_SECOND);
  const stated = duration !== undefined && Number.isFinite(duration) ? duration : 0;
  return Math.min(Math.ceil(Math.max(stated, bySize)), MAX_SECONDS);
}

/** Says how long audio can be, which is what its transcript is priced by. */
@Injectable()
export class AudioLengths {
  constructor(
    private readonly database: Database,
    private readonly files: Files,
    private readonly helpers: Helpers,
  ) {}

  /** `data` is base64, or the mark of one of the user's files. A file is measured once. */
  async secondsOf(data: string, caller: Caller): Promise<number> {
    const { user } = caller;
    const id = fileIdIn(data);
    if (id === undefined) {
      const bytes = Buffer.from(data, 'base64');
      return this.measure(() => Readable.from([bytes]), bytes.length, caller);
    }
    const file = await this.database.prisma.file.findFirst({ where: { id, userSlug: user, expiresAt: { gt: now() } } });
    if (!file) throw notFound('file', id, 'input_audio');
    if (file.seconds !== null) return file.seconds;
    const seconds = await this.measure(() => this.files.read(id), Number(file.bytes), caller);
    await this.database.prisma.file.updateMany({ where: { id }, data: { seconds } });
    return seconds;
  }

  /** A header of a few bytes can make a parser set aside gigabytes, or go round for ever. Only the size then counts. */
  private async measure(read: () => AsyncIterable<Buffer>, bytes: number, owner: Caller): Promise<number> {
    const stated = await this.helpers.run(MEASURE, { bytes }, { owner, read }).catch((error: unknown) => {
      if (error instanceof OverLimitError) return {};
      throw error;
    });
    return longestOf(stated, bytes);
  }
}
