import { Readable } from 'node:stream';
import type { Parent } from '@sluice/runtime';
import { type IFormat, parseStream } from 'music-metadata';

export type StatedLength = Pick<IFormat, 'duration' | 'bitrate'>;

/** What the audio says of itself, if it can be read. */
export async function run({ bytes }: { bytes: number }, parent: Parent): Promise<StatedLength> {
  const stream = Readable.from(parent.read('audio'), { objectMode: false });
  const { duration, bitrate } = await parseStream(stream, { size: bytes }, { duration: true, skipCovers: true }).then(
    ({ format }) => format,
    (): StatedLength => ({}),
  );
  stream.destroy();
  return { duration, bitrate };
}
