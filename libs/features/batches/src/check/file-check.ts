import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  ApiError,
  assertBatchMayName,
  badRequest,
  type LineFault,
  MAX_BATCH_LINES,
  MAX_FILE_BYTES,
  MAX_LISTED_FAULTS,
  quote,
  type TemplateView,
} from '@sluice/contracts';
import { FileGoneError, Files } from '@sluice/files';
import { digestOf, Preparation } from '@sluice/jobs';
import type { SentRequest } from '@sluice/prompts';
import { collectGarbageOf, FairSemaphore, type Owner, yieldIfDue } from '@sluice/runtime';
import { isBlank, type Line, readLines } from '@sluice/sheets/text';
import type { BatchFile, CheckedLine } from './checked-line.js';
import { parseLine, requestIn } from './input-line.js';
import { LaneCosts } from './lane-costs.js';
import { LinePrices } from './line-prices.js';
import { SparedLines, TooManyCopiesError } from './spared-lines.js';

export const CHECKS_AT_ONCE = 4;
/** Templates and histories can make a batch many times the size of its file. */
const MAX_FILLED_IN_LENGTH = 4 * MAX_FILE_BYTES;

/** Lines are handed on by their size with templates and histories filled in, which the file's does not show. */
const GROUP = { length: 2 ** 19, ms: 500 };

/** What a check remembers of the lines so far. */
interface Memory {
  firstLineOfId: Map<string, number>;
  templates: Map<string, TemplateView>;
  /** Each line counts as the largest text that was made or read for it. */
  totalLength: number;
  documentBytes: number;
}

export interface Findings {
  requests: number;
  faults: LineFault[];
  /** Set if all lines name the same one. */
  model: string | null;
  costs: LaneCosts;
}

/** Reads a whole batch file, in constant memory apart from its ids, before any money is spent. */
@Injectable()
export class FileCheck {
  private readonly turns = new FairSemaphore(CHECKS_AT_ONCE, 'batch files to check');

  constructor(
    private readonly files: Files,
    private readonly preparation: Preparation,
    private readonly prices: LinePrices,
    private readonly spared: SparedLines,
    private readonly settings: Settings,
  ) {}

  /** For a check that a request waits for. Each can have half a million ids and a long line in memory. */
  inTurn<Result>(owner: Owner, check: () => Promise<Result>): Promise<Result> {
    return this.turns.use(owner, check);
  }

  /** `onLines` gets the good lines in groups, and empty groups once there has been a fault. */
  async check(file: BatchFile, onLines?: (lines: CheckedLine[]) => Promise<void>): Promise<Findings> {
    const findings: Findings = {
      requests: 0,
      faults: [],
      model: null,
      costs: new LaneCosts(),
    };
    const refuse = (code: string, message: string, line: number | null = null): Findings => {
      return { ...findings, faults: [{ code, message, param: null, line }] };
    };
    const memory: Memory = { firstLineOfId: new Map(), templates: new Map(), totalLength: 0, documentBytes: 0 };
    let group = { lines: [] as CheckedLine[], fromLength: 0, fromMs: performance.now() };
    const spare = await this.spared.for(file);
    const handOver = async (): Promise<void> => {
      await spare(group.lines);
      for (const { price, lane = 'direct', spared } of group.lines) if (price) findings.costs.add(price, lane, spared);
      await onLines?.(findings.faults.length === 0 ? group.lines : []);
      group = { lines: [], fromLength: memory.totalLength, fromMs: performance.now() };
    };
    try {
      let count = 0;
      for await (const lines of this.linesOf(file.fileId)) {
        const isFirst = count === 0 && lines.length > 0;
        const excessLine =
          isFirst && (await this.mayBeTooLong(file, lines))
            ? await this.firstLineOverLimit(file.fileId)
            : lines[MAX_BATCH_LINES - count]?.number;
        if (excessLine)
          return refuse('too_many_tasks', `A batch may have at most ${MAX_BATCH_LINES} requests.`, excessLine);
        count += lines.length;
        for (const line of lines) {
          const lengthBefore = memory.totalLength;
          try {
            group.lines.push(await this.checkLine(line, file, findings, memory));
            if (memory.totalLength > MAX_FILLED_IN_LENGTH) {
              return refuse(
                'batch_too_large',
                `With its templates and the stored responses that it refers to, the batch passes ${MAX_FILLED_IN_LENGTH / 2 ** 30} GB here.`,
                line.number,
              );
            }
          } catch (error) {
            // With no prices to go by, the file is not at fault, and is checked again later.
            if (!(error instanceof ApiError) || error.fault.status >= 500) throw error;
            const { code, message, param } = error.fault;
            if (findings.faults.push({ code, message, param, line: line.number }) === MAX_LISTED_FAULTS)
              return findings;
          }
          if (memory.totalLength - group.fromLength > GROUP.length) await handOver();
          await collectGarbageOf(
            Math.max(memory.totalLength - lengthBefore - (line.problem ? 0 : line.text.length), 0),
          );
          await yieldIfDue();
        }
        if (performance.now() - group.fromMs > GROUP.ms) await handOver();
      }
      await handOver();
    } catch (error) {
      if (error instanceof FileGoneError) return refuse('file_not_found', error.message);
      if (error instanceof TooManyCopiesError) return refuse('batch_too_large', error.message);
      throw error;
    }
    return findings.requests + findings.faults.length === 0
      ? refuse('empty_file', 'The file holds no requests.')
      : findings;
  }

  private async *linesOf(fileId: string): AsyncGenerator<Line[]> {
    for await (const lines of readLines(this.files.read(fileId), this.settings.maxBodyBytes)) {
      yield lines.filter((line) => line.problem !== undefined || !isBlank(line.text));
      await yieldIfDue();
    }
  }

  private async mayBeTooLong({ fileId }: BatchFile, sample: Line[]): Promise<boolean> {
    const sampleLength = sample.reduce((length, line) => length + (line.problem ? 1 : line.text.length), 0);
    return (sample.length * (await this.files.bytesOf(fileId))) / sampleLength > MAX_BATCH_LINES / 2;
  }

  /** Counting is many times quicker than checking, so too long a file is refused quickly. */
  private async firstLineOverLimit(fileId: string): Promise<number | undefined> {
    let count = 0;
    for await (const lines of this.linesOf(fileId)) {
      const excess = lines[MAX_BATCH_LINES - count];
      if (excess) return excess.number;
      count += lines.length;
    }
    return undefined;
  }

  private async checkLine(line: Line, file: BatchFile, findings: Findings, memory: Memory): Promise<CheckedLine> {
    if (line.problem) throw badRequest(line.problem.code, line.problem.message);
    const text = line.text.trim();
    const parsed = parseLine(text);
    const customId = JSON.stringify(parsed.custom_id);
    // Half a million long ids would not fit in memory as they are.
    const digest = hash('sha256', customId, 'buffer').toString('latin1', 0, 12);
    const firstLine = memory.firstLineOfId.get(digest);
    if (firstLine !== undefined) {
      throw badRequest(
        'duplicate_custom_id',
        `custom_id ${quote(parsed.custom_id)} is also on line ${firstLine}.`,
        'custom_id',
      );
    }
    memory.firstLineOfId.set(digest, line.number);
    try {
      return await this.checkRequest(requestIn(parsed, text, file.endpoint), customId, file, findings, memory);
    } catch (error) {
      if (!file.lenient || !(error instanceof ApiError) || error.fault.status >= 500) throw error;
      // The request is not kept, since it may be what a route refuses to store.
      const fault = JSON.stringify(error.fault);
      return {
        number: ++findings.requests,
        customId,
        model: '',
        request: '{}',
        fault,
      };
    }
  }

  private async checkRequest(
    sent: SentRequest,
    customId: string,
    file: BatchFile,
    findings: Findings,
    memory: Memory,
  ): Promise<CheckedLine> {
    const lengthBefore = memory.totalLength;
    const onSize = (bytes: number): void => {
      memory.totalLength = Math.max(memory.totalLength, lengthBefore + bytes);
    };
    const options = { pinned: memory.templates, onSize };
    const { job, routing, plan } = await this.preparation.prepare(sent, file, options);
    assertBatchMayName((memory.documentBytes += routing.documents?.addedBytes ?? 0));
    findings.model = findings.requests === 0 || findings.model === job.model ? job.model : null;
    const price = await this.prices.of(routing, plan, job.lane ?? 'direct', file);
    const digest = digestOf(job, file.caller, file.headers);
    const tags = job.tags === JSON.stringify(file.tags) ? undefined : job.tags;
    return { ...job, number: ++findings.requests, customId, tags, price, digest };
  }
}
