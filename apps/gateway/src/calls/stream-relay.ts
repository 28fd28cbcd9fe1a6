import { asObject, type Fault } from '@sluice/contracts';
import type { StreamFormat } from '@sluice/endpoints';
import type { ServerResponse } from 'node:http';

/** Shorter than the idle limit of common proxies. */
const KEEP_ALIVE_MS = 15_000;
const MAX_UNREAD_BYTES = 16 * 2 ** 20;

/** Writes a job's chunks to its caller. The status is sent only with the first, so an earlier error keeps its own. */
export class StreamRelay {
  private attempt: number | undefined;
  private nextSequence = 0;
  private keepAlive: NodeJS.Timeout | undefined;
  /** Every chunk of the answer has been written. */
  isComplete = false;

  constructor(
    private readonly response: ServerResponse,
    private readonly format: StreamFormat,
  ) {}

  get hasStarted(): boolean {
    return this.response.headersSent;
  }

  /** False if the stream cannot go on: chunks were lost on the way, or the caller has stopped reading. */
  relay({ attempt, sequence, chunks }: { attempt: number; sequence: number; chunks: string[] }): boolean {
    if (sequence === 0) this.attempt ??= attempt;
    // Until something is written, a gap does no harm: the stored answer can be sent whole.
    if (attempt !== this.attempt || sequence !== this.nextSequence++) return !this.hasStarted;
    this.isComplete = chunks.length === 0;
    if (this.response.writableLength > MAX_UNREAD_BYTES) return false;
    this.write(chunks);
    return true;
  }

  /** Sends a stored answer as a whole stream. */
  replay(result: string): void {
    this.write(this.format.replay(asObject(JSON.parse(result))).map((event) => JSON.stringify(event)));
  }

  /** An OpenAI client takes a stream that merely stops for a whole one, so a failure is always spelt out. */
  end(fault?: Fault): void {
    clearInterval(this.keepAlive);
    this.response.end(this.format.ending(fault));
  }

  private write(chunks: string[]): void {
    if (!this.hasStarted) {
      this.response.writeHead(200, {
        'content-type': 'text/event-stream; charset=utf-8',
        'cache-control': 'no-cache',
        'x-accel-buffering': 'no',
      });
      this.keepAlive = setInterval(() => {
        // Writing to a caller who is not reading would keep it from being cut off.
        if (this.response.writableLength === 0) this.response.write(': waiting\n\n');
      }, KEEP_ALIVE_MS);
    }
    if (chunks.length > 0) this.response.write(chunks.map((chunk) => this.format.frame(chunk)).join(''));
  }
}
