/** Where the bytes of files are kept, in numbered pieces. Each but a file's last has the same size. */
export interface ByteStore {
  readonly pieceBytes: number;
  /** It may be repeated. */
  write(fileId: string, number: number, bytes: Buffer): Promise<void>;
  read(fileId: string, number: number): Promise<Buffer | undefined>;
}

export class FileGoneError extends Error {
  constructor(fileId: string) {
    super(`The file ${fileId} has been deleted.`);
  }
}

/** What arrives is copied at once, since it can come a byte at a time, and each `Buffer` weighs far more than that. */
export async function* inPieces(
  source: AsyncIterable<Buffer> | Iterable<Buffer>,
  pieceBytes: number,
): AsyncGenerator<Buffer> {
  let piece: Buffer | undefined;
  let bytes = 0;
  for await (const more of source) {
    for (let at = 0; at < more.length;) {
      piece ??= Buffer.allocUnsafeSlow(pieceBytes);
      const copied = more.copy(piece, bytes, at);
      [at, bytes] = [at + copied, bytes + copied];
      if (bytes < pieceBytes) continue;
      yield piece;
      [piece, bytes] = [undefined, 0];
    }
  }
  if (piece) yield piece.subarray(0, bytes);
}
