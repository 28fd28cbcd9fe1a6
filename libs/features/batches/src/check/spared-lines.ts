import { Injectable } from '@nestjs/common';
import { KeyHolders } from '@sluice/identity';
import { EarlierAnswers } from '@sluice/jobs';
import { AnswerCache } from '@sluice/jobs/cache';
import type { BatchFile, CheckedLine } from './checked-line.js';

const MAX_REPEATED_BYTES = 256 * 2 ** 20;

/** The idempotency key of the job that runs a line in a sample. No header can hold a line break, so no caller's key is the same. */
export function sampleKeyOf(fileId: string, { number, digest = '' }: CheckedLine): string {
  return `sample\n${fileId}\n${number}\n${digest}`;
}

/** Marks the lines of one file that need no call, a group at a time. */
export type Sparing = (lines: CheckedLine[]) => Promise<void>;

/** Each line stores its own copy of an answer, at no cost. One copy of each has been paid for, so only further ones are limited. */
class Copies {
  private readonly jobIds = new Set<string>();
  private repeatedBytes = 0;

  add(jobId: string, bytes: number): void {
    if (this.jobIds.has(jobId)) this.repeatedBytes += bytes;
    this.jobIds.add(jobId);
    if (this.repeatedBytes <= MAX_REPEATED_BYTES) return;
    const message = `Its repeated lines would store more than ${MAX_REPEATED_BYTES / 2 ** 20} MB of copies of the same answers. Leave out the repeats.`;
    throw new TooManyCopiesError(message);
  }
}

export class TooManyCopiesError extends Error {}

@Injectable()
export class SparedLines {
  constructor(
    private readonly earlier: EarlierAnswers,
    private readonly cache: AnswerCache,
    private readonly keys: KeyHolders,
  ) {}

  async for({ fileId, batchId, endpoint, caller, reuse }: BatchFile): Promise<Sparing> {
    const search = { endpoint, batchId, reach: await this.keys.reachOfWork(caller), takesAny: reuse ?? false };
    const copied = new Copies();
    /** Shortened, since there can be half a million. */
    const cacheKeysSoFar = new Set<number>();
    return async (lines) => {
      const wanted = lines.flatMap((line) => {
        const { digest, request } = line;
        return digest === undefined ? [] : [{ line, digest, request, sampleKey: sampleKeyOf(fileId, line) }];
      });
      for (const [{ line }, { jobId, isOfSample, bytes }] of await this.earlier.find(wanted, search)) {
        Object.assign(line, { spared: 'reused', reuseOf: jobId, isOfSample });
        copied.add(jobId, bytes);
      }
      const others = lines.filter(({ spared }) => !spared);
      const answered = await this.cache.answered(others.flatMap(({ price }) => price?.cache ?? []));
      for (const line of others) {
        const key = line.price?.cache?.key;
        if (key === undefined) continue;
        const shortKey = parseInt(key.slice(0, 13), 16);
        // Lines that are away do not wait for each other.
        if (answered.has(key) || (!line.lane && cacheKeysSoFar.has(shortKey))) line.spared = 'cached';
        cacheKeysSoFar.add(shortKey);
      }
    };
  }
}
