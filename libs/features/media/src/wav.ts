const UNKNOWN_LENGTH = 0xffffffff;
const SAMPLE_BYTES = 2;

/** The header that makes PCM of this type a WAV. It states no length, as OpenAI's does not. */
export function wavHeader(pcmType: string): Buffer {
  const rate = Number(/rate=(\d{1,6})/.exec(pcmType)?.[1] ?? 24_000);
  const channels = Number(/channels=(\d)/.exec(pcmType)?.[1] ?? 1);
  const header = Buffer.from(`RIFF....WAVEfmt ${'.'.repeat(20)}data....`);
  header.writeUInt32LE(UNKNOWN_LENGTH, 4);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(1, 20);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(rate, 24);
  header.writeUInt32LE(rate * channels * SAMPLE_BYTES, 28);
  header.writeUInt16LE(channels * SAMPLE_BYTES, 32);
  header.writeUInt16LE(8 * SAMPLE_BYTES, 34);
  header.writeUInt32LE(UNKNOWN_LENGTH, 40);
  return header;
}
