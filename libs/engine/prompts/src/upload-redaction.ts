import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  ApiError,
  asObject,
  isTemplateCall,
  joinMembers,
  type JsonObject,
  splitMembers,
  templateReferenceSchema,
  tryParseJson,
} from '@sluice/contracts';
import { Routes } from '@sluice/routing';
import { yieldIfDue } from '@sluice/runtime';
import { isUtf8 } from 'node:buffer';
import { redact } from './redaction.js';
import { Templates } from './templates.js';

const LINE_FEED = 0x0a;

/** A batch file is stored before it is run, so its lines for redacting routes are masked on their way in. */
@Injectable()
export class UploadRedaction {
  constructor(
    private readonly routes: Routes,
    private readonly templates: Templates,
    private readonly settings: Settings,
  ) {}

  /** Every other line keeps its bytes. `hold` is told how much of an unfinished line is in memory. */
  filter(source: AsyncIterable<Buffer>, hold?: (bytes: number) => void, onRewrite?: () => void): AsyncIterable<Buffer> {
    return this.routes.all().some((route) => route.redact) ? this.byLine(source, hold, onRewrite) : source;
  }

  private async *byLine(
    source: AsyncIterable<Buffer>,
    hold?: (bytes: number) => void,
    onRewrite?: () => void,
  ): AsyncGenerator<Buffer> {
    let partial: Buffer[] = [];
    let partialBytes = 0;
    let number = 1;
    for await (const piece of source) {
      let start = 0;
      for (let end = piece.indexOf(LINE_FEED); end !== -1; end = piece.indexOf(LINE_FEED, start)) {
        // Blank lines go together, since a sheet's gaps can make a million of them.
        const isBlank = end === start && partialBytes === 0;
        for (; isBlank && piece[end + 1] === LINE_FEED; end++) number++;
        const bytes = Buffer.concat([...partial, piece.subarray(start, end + 1)]);
        yield await this.redactLine(bytes, number++, onRewrite);
        [partial, partialBytes, start] = [[], 0, end + 1];
        await yieldIfDue();
      }
      partial.push(piece.subarray(start));
      partialBytes += piece.length - start;
      hold?.(partialBytes);
      // Such a line can never run, and must not fill the memory.
      if (partialBytes <= this.settings.maxBodyBytes) continue;
      yield* partial.splice(0);
      partialBytes = 0;
    }
    yield await this.redactLine(Buffer.concat(partial), number, onRewrite);
  }

  private async redactLine(bytes: Buffer, number: number, onRewrite?: () => void): Promise<Buffer> {
    const text = isUtf8(bytes) ? bytes.toString().trim() : '';
    if (text === '') return bytes;
    const model = await this.modelOf(asObject(asObject(tryParseJson(text)).body));
    const redaction = typeof model === 'string' && this.routes.find(model)?.redact;
    if (!redaction) return bytes;
    onRewrite?.();
    const members = splitMembers(text);
    try {
      return Buffer.from(`${joinMembers(members.set('body', await redact(members.get('body') ?? '{}', redaction)))}\n`);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      throw new ApiError({ ...error.fault, message: `Line ${number}: ${error.message}` });
    }
  }

  private async modelOf(body: JsonObject): Promise<unknown> {
    const reference = isTemplateCall(body) && templateReferenceSchema.safeParse(body.template).data;
    if (body.model != null || !reference) return body.model;
    // A template that does not exist is reported when the batch is checked.
    const template = await this.templates.cached(reference).catch((error: unknown) => {
      if (!(error instanceof ApiError)) throw error;
    });
    return template?.body.model;
  }
}
