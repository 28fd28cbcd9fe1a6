import { Injectable } from '@nestjs/common';
import {
  badRequest,
  type Caller,
  joinMembers,
  mapStrings,
  markFor,
  MAX_REFERENCES,
  MEDIUM_MARK,
  PART,
  splitMembers,
  stringsIn,
} from '@sluice/contracts';
import { Database } from '@sluice/database';
import { dropMedia, FileGoneError, Files } from '@sluice/files';
import { yieldIfDue } from '@sluice/runtime';
import { asBase64 } from './base64.js';

const DATA_URL = /^data:([\w.+/;= -]{1,100}?);base64,/;
const NOT_BASE64 = /[^A-Za-z\d+/=\s]/;
/** The members of a request that can hold bytes. */
const CARRIERS = ['input_audio', 'input_reference', 'input_references', 'frame_images'];
/** A shorter text may be a word that happens to be base64. */
const LEAST_BARE_LENGTH = 256;

/** Keeps the bytes in a request out of its job's row: in files until the call, and as base64 only on their way out. */
@Injectable()
export class MediaInputs {
  constructor(
    private readonly database: Database,
    private readonly files: Files,
  ) {}

  /** Stores one medium as a draft, adds it to `mediaIds`, and gives the mark that stands for it. */
  async store(job: MediaOwner, bytes: AsyncIterable<Buffer> | Buffer[], mediaType?: string): Promise<string> {
    const { id } = await this.files.draft(job.caller, bytes, {
      medium: { jobId: job.id, jobPart: PART.prompt, mediaType },
    });
    job.mediaIds.push(id);
    return markFor(id, mediaType);
  }

  /** The request's text, with marks in place of its base64. */
  async detach(job: MediaOwner, requestText: string): Promise<string> {
    await yieldIfDue();
    const members = splitMembers(requestText);
    for (const name of CARRIERS) {
      const json = members.get(name);
      if (json === undefined) continue;
      await yieldIfDue();
      const marks = new Map<string, string>();
      for (const { text } of stringsIn(json)) {
        const [prefix = '', mediaType] = DATA_URL.exec(text) ?? [];
        const digits = text.slice(prefix.length);
        if (
          marks.has(text) ||
          digits.length < (prefix ? 1 : LEAST_BARE_LENGTH) ||
          NOT_BASE64.test(digits) ||
          (!prefix && /^[^\n]* /.test(digits))
        )
          continue;
        if (job.mediaIds.length > 2 * MAX_REFERENCES)
          throw badRequest('invalid_request', `${name} holds too many media.`, name);
        marks.set(text, await this.store(job, [Buffer.from(digits, 'base64')], mediaType));
      }
      await yieldIfDue();
      if (marks.size > 0)
        members.set(
          name,
          mapStrings(json, (text) => marks.get(text) ?? text),
        );
    }
    return joinMembers(members);
  }

  /** For a request that was not accepted. Those of one that was stay. */
  async drop({ mediaIds }: MediaOwner): Promise<void> {
    if (mediaIds.length === 0) return;
    await this.database.transaction((transaction) => dropMedia(transaction, mediaIds)).catch(() => undefined);
  }

  /** The text for the upstream. A mark counts only for a file of this job, whose id no caller could know beforehand. */
  async attach(jobId: string, text: string): Promise<string | AsyncGenerator<string>> {
    const marks = [...text.matchAll(MEDIUM_MARK)];
    if (marks.length === 0) return text;
    const own = await this.database.prisma.file.findMany({
      where: { jobId, jobPart: PART.prompt },
      select: { id: true },
    });
    const { files } = this;
    async function* pieces(): AsyncGenerator<string> {
      let sentTo = 0;
      for (const { 0: mark, 1: mediaType, 2: id = '', index } of marks) {
        if (!own.some((file) => file.id === id)) throw new FileGoneError(id);
        yield `${text.slice(sentTo, index)}"${mediaType ? `data:${mediaType};base64,` : ''}`;
        yield* asBase64(files.read(id));
        sentTo = index + mark.length - 1;
      }
      yield text.slice(sentTo);
    }
    return pieces();
  }
}

/** A job that is about to be submitted, and the drafts made for it so far. */
export interface MediaOwner {
  id: string;
  caller: Caller;
  mediaIds: string[];
}
