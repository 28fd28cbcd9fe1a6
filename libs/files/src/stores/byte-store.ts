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

export async function* inPieces(
  source: AsyncIterable<Buffer> | Iterable<Buffer>,
  pieceBytes: number,
): AsyncGenerator<Buffer> {
  let gathered: Buffer[] = [];
  let bytes = 0;
  for await (const more of source) {
    gathered.push(more);
    bytes += more.length;
    if (bytes < pieceBytes) continue;
    let rest = Buffer.concat(gathered);
    for (; rest.length >= pieceBytes; rest = rest.subarray(pieceBytes)) yield rest.subarray(0, pieceBytes);
    [gathered, bytes] = [[rest], rest.length];
  }
  if (bytes > 0) yield Buffer.concat(gathered);
}
