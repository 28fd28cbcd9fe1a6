import { laneSchema, messageOf, tryParseJson, UsageError } from '@sluice/contracts';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { z } from 'zod';

const markSchema = z.object({
  /** Of the requests and the gateway. */
  fingerprint: z.string(),
  fileId: z.string(),
  maxCostUsd: z.string().optional(),
  lane: laneSchema.optional(),
  batchId: z.string().optional(),
  hasResults: z.boolean().optional(),
});
export type Mark = z.infer<typeof markSchema>;

/** A small file beside the results that names the batch in progress, so that a second run does not pay again. */
export class Bookmark {
  readonly path: string;

  constructor(outPath: string) {
    this.path = `${outPath}.pending`;
  }

  read(fingerprint: string): Mark | undefined {
    if (!existsSync(this.path)) return undefined;
    const mark = markSchema.safeParse(tryParseJson(readFileSync(this.path, 'utf8'))).data;
    if (mark?.fingerprint === fingerprint) return mark;
    throw new UsageError(
      `An earlier run (${mark?.batchId ?? 'batch unknown'}) with another file, model or prompt is unfinished. Repeat that command, or delete ${this.path} to start anew.`,
    );
  }

  write(mark: Mark): Mark {
    try {
      writeFileSync(`${this.path}.new`, JSON.stringify(mark), { flush: true });
      renameSync(`${this.path}.new`, this.path);
    } catch (error) {
      throw new UsageError(`Cannot write the results there (--out): ${messageOf(error)}.`);
    }
    return mark;
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}
