import { laneSchema, messageOf, tryParseJson, UsageError } from '@sluice/contracts';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';

/** What a batch is made with, beside its requests. */
const termsSchema = z.object({
  maxCostUsd: z.string().optional(),
  lane: laneSchema.optional(),
  isChecked: z.boolean().optional(),
  reuses: z.boolean().optional(),
  finishBySeconds: z.number().optional(),
});
export type Terms = z.infer<typeof termsSchema>;

const markSchema = termsSchema.extend({
  /** Of the requests and the gateway. */
  fingerprint: z.string(),
  fileId: z.string(),
  /** Or a trial's. */
  batchId: z.string().optional(),
  /** What a trial is started with, so that a repeat sends the very same. */
  order: z.looseObject({}).optional(),
  hasResults: z.boolean().optional(),
});
export type Mark = z.infer<typeof markSchema>;

function readMark(path: string): Mark | undefined {
  return existsSync(path) ? markSchema.safeParse(tryParseJson(readFileSync(path, 'utf8'))).data : undefined;
}

/** A small file beside the results that names the batch in progress, so that a second run does not pay again. */
export class Bookmark {
  readonly path: string;

  constructor(outPath: string) {
    this.path = `${outPath}.pending`;
  }

  /** Whatever requests it is for. */
  readAny(): Mark | undefined {
    return readMark(this.path);
  }

  read(fingerprint: string): Mark | undefined {
    if (!existsSync(this.path)) return undefined;
    const mark = this.readAny();
    if (mark?.fingerprint === fingerprint) return mark;
    const way = mark?.batchId === undefined ? `delete ${this.path} to` : 'add --restart to cancel it and';
    throw new UsageError(
      `An earlier run (${mark?.batchId ?? 'batch unknown'}) with another file, model or prompt is unfinished. Repeat that command, or ${way} start anew.`,
    );
  }

  /** The same command may be running twice. The first mark then counts, so that both follow one batch. */
  writeFirst(mark: Mark): Mark {
    try {
      writeFileSync(this.path, JSON.stringify(mark), { flag: 'wx', flush: true });
      return mark;
    } catch {
      return (this.readAny() && this.read(mark.fingerprint)) ?? this.write(mark);
    }
  }

  write(mark: Mark): Mark {
    const draft = `${this.path}.${process.pid}.new`;
    try {
      writeFileSync(draft, JSON.stringify(mark), { flush: true });
      renameSync(draft, this.path);
    } catch (error) {
      throw new UsageError(`Cannot write the results there (--out): ${messageOf(error)}.`);
    }
    return mark;
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}

/**
 * Names the upload from which a sample was drawn, since a batch of that file takes the sample's answers. It is beside the
 * input, because a dry run often has no --out.
 */
export class SampleNote {
  private readonly path: string;

  constructor(
    sourcePath: string,
    private readonly fingerprint: string,
  ) {
    this.path = `${resolve(sourcePath)}.sampled`;
  }

  /** Undefined if no sample was drawn from these very requests. */
  readFileId(): string | undefined {
    const mark = readMark(this.path);
    return mark?.fingerprint === this.fingerprint ? mark.fileId : undefined;
  }

  write(fileId: string): void {
    try {
      writeFileSync(this.path, JSON.stringify({ fingerprint: this.fingerprint, fileId } satisfies Mark));
    } catch {
      // The input's folder may be read-only. The command then advises --reuse.
    }
  }

  remove(): void {
    if (this.readFileId() !== undefined) rmSync(this.path, { force: true });
  }
}
