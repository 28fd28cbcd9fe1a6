import { hash } from 'node:crypto';
import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { ApiError, type Caller, type DocumentSize, isObject, isText, PDF_TYPE, type PdfSize } from '@sluice/contracts';
import { PdfSizes, UNKNOWN_SIZE } from '@sluice/files';
import { LRUCache } from 'lru-cache';

/** A PDF's header, in base64. */
const HEADER = 'JVBERi';
const PDF_START = new RegExp(`^(?:data:[^,]{0,100};base64,)?${HEADER}`);
/** Any further one is held by the allowance for a file. */
const MAX_PDFS = 20;
/** Counting is free, so a user may in a minute have only so much time beyond what their PDFs' sizes explain. */
const TIME = { eachMs: 50, bytesPerMs: 1000, mostExcessMs: 20_000, periodMs: 60_000 };

export function mayCarryPdfs(requestText: string): boolean {
  return requestText.includes(HEADER);
}

function collect(value: unknown, found: Set<string>): void {
  if (found.size >= MAX_PDFS) return;
  if (isText(value) && PDF_START.test(value)) found.add(value);
  else if (Array.isArray(value) || isObject(value)) for (const inner of Object.values(value)) collect(inner, found);
}

/** Measures the PDFs that a request carries as base64. */
@Injectable()
export class InlinePdfs {
  /** An agent sends the same one with each turn. It is by user, so that no one can tell by the time what another has sent. */
  private readonly measured = new LRUCache<string, PdfSize>({ max: 10_000 });
  private readonly excessMs = new LRUCache<string, number>({ max: 10_000, ttl: TIME.periodMs, noUpdateTTL: true });

  constructor(private readonly pdfs: PdfSizes) {}

  async sizesIn(messages: unknown[], caller: Caller): Promise<Map<string, DocumentSize>> {
    const texts = new Set<string>();
    collect(messages, texts);
    const sizes = new Map<string, DocumentSize>();
    for (const text of texts) {
      const data = text.slice(text.indexOf(HEADER));
      const { pages, textBytes } = await this.sizeOf(data, caller);
      sizes.set(text, { mediaType: PDF_TYPE, bytes: Buffer.byteLength(data, 'base64'), pages, textBytes });
    }
    return sizes;
  }

  private async sizeOf(data: string, caller: Caller): Promise<PdfSize> {
    const { user } = caller;
    const key = `${user} ${hash('sha256', data)}`;
    const known = this.measured.get(key);
    if (known || (this.excessMs.get(user) ?? 0) > TIME.mostExcessMs) return known ?? UNKNOWN_SIZE;
    const bytes = Buffer.from(data, 'base64');
    // A helper reads once it has the task, so the wait for one is not counted.
    let startMs: number | undefined;
    const read = (): Readable => {
      startMs ??= performance.now();
      return Readable.from([bytes]);
    };
    try {
      const size = await this.pdfs.measure(read, caller);
      this.measured.set(key, size);
      return size;
    } catch (error) {
      // With no helper free, the call goes on under a larger hold.
      if (error instanceof ApiError) return UNKNOWN_SIZE;
      throw error;
    } finally {
      const tookMs = performance.now() - (startMs ?? Infinity);
      const excessMs = Math.max(tookMs - TIME.eachMs - bytes.length / TIME.bytesPerMs, 0);
      this.excessMs.set(user, (this.excessMs.get(user) ?? 0) + excessMs);
    }
  }
}
