import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  type Caller,
  conflict,
  expansionLimit,
  type FileView,
  MAX_FILE_BYTES,
  MAX_FILE_LIFE_SECONDS,
  type Reach,
  type SheetChoice,
  type SheetLayout,
  type SheetPreview,
  type SheetRecipe,
  UsageError,
} from '@sluice/contracts';
import type { Rows } from '@sluice/database';
import { Files } from '@sluice/files';
import { UploadRedaction } from '@sluice/prompts';
import { Helpers, type TaskOptions } from '@sluice/runtime';
import { type FirstRequests, type PromptedSheet, SHEET_BYTES, SHEET_TASKS, type StoredSheet } from '@sluice/sheets';
import { BatchQueries } from './batch-queries.js';
import type { BatchRow } from './batch-row.js';
import { BatchResults } from './batch-results.js';
import { callerOf } from './batch-stages.js';

/** A sheet of this size is usually read within a second or two. */
const SMALL_BYTES = 2 ** 20;

export interface Asker {
  caller: Caller;
  reach: Reach;
  /** Stops the work, once nobody waits for it. */
  signal: AbortSignal;
}

export interface SheetDownload {
  filename: string;
  bytes: number;
  content: AsyncIterable<Buffer>;
}

/** Turns an uploaded spreadsheet into a batch file, and a batch's results back into that spreadsheet. */
@Injectable()
export class SheetBatches {
  constructor(
    private readonly files: Files,
    private readonly queries: BatchQueries,
    private readonly results: BatchResults,
    private readonly redaction: UploadRedaction,
    private readonly helpers: Helpers,
    private readonly settings: Settings,
  ) {}

  async preview(fileId: string, choice: SheetChoice, asker: Asker): Promise<SheetPreview> {
    const file = await this.files.row(fileId, asker.reach);
    return this.helpers.run(SHEET_TASKS.preview, { sheet: this.stored(file), choice }, this.reading(file, asker));
  }

  async firstRequests(fileId: string, recipe: SheetRecipe, asker: Asker): Promise<FirstRequests> {
    const file = await this.files.row(fileId, asker.reach);
    return this.helpers.run(SHEET_TASKS.trial, this.prompted(file, recipe), this.reading(file, asker));
  }

  async makeBatchFile(fileId: string, recipe: SheetRecipe, asker: Asker): Promise<FileView> {
    const file = await this.files.row(fileId, asker.reach);
    const { caller, reach } = asker;
    await this.files.assertRoomFor(caller);
    const [layout, draft] = await this.helpers.pipe(
      SHEET_TASKS.requests,
      this.prompted(file, recipe),
      this.reading(file, asker),
      (requests) => this.files.draft(caller, this.redaction.filter(bounded(requests))),
    );
    await this.files.publish(draft, {
      purpose: 'batch',
      filename: file.filename,
      lifeSeconds: MAX_FILE_LIFE_SECONDS,
      sheet: JSON.stringify({ fileId, ...layout } satisfies SheetLayout),
    });
    return this.files.get(draft.id, reach);
  }

  /**
   * With the answers so far, from all tries of the batch. It is stored whole before it is sent,
   * so that a slow reader keeps no helper.
   */
  async download(
    batch: BatchRow,
    signal: AbortSignal,
    send: (download: SheetDownload) => Promise<void>,
  ): Promise<void> {
    if (batch.sheet === null)
      throw conflict('not_a_spreadsheet', 'The batch was not made from a spreadsheet here, or has been erased.');
    const layout = JSON.parse(batch.sheet) as SheetLayout;
    const tries = await this.queries.triesOf([batch]);
    const file = await this.files.findStored(layout.fileId);
    const owner = callerOf(batch);
    const read = (name: string): AsyncIterable<Buffer> =>
      name === SHEET_BYTES
        ? this.files.read(layout.fileId)
        : this.results.soFar(tries.find(({ id }) => id === name) ?? batch, 0);
    const [extension, draft] = await this.helpers.pipe(
      SHEET_TASKS.answers,
      { sheet: file ? this.stored(file) : undefined, layout, results: tries.map(({ id }) => id) },
      { owner, read, signal, isSmall: file ? file.bytes <= SMALL_BYTES : false },
      (content) => this.files.draft(owner, content),
    );
    const name = file ? `${file.filename.replace(/\.\w+$/, '')}.results` : `${batch.id}_answers`;
    try {
      await send({ filename: `${name}.${extension}`, bytes: draft.bytes, content: this.files.read(draft.id) });
    } finally {
      await this.files.discard(draft);
    }
  }

  private stored({ filename }: Rows.File): StoredSheet {
    return { name: filename, maxLineBytes: this.settings.maxBodyBytes };
  }

  private prompted(file: Rows.File, recipe: SheetRecipe): PromptedSheet {
    const sentBytes = Number(file.bytes) + recipe.prompt.length + (recipe.system?.length ?? 0);
    const maxRequestBytes = Math.min(expansionLimit(sentBytes), this.settings.maxBodyBytes);
    return { sheet: this.stored(file), recipe, maxRequestBytes };
  }

  private reading({ id, bytes }: Rows.File, { caller: owner, signal }: Asker): TaskOptions {
    return { owner, read: () => this.files.read(id), signal, isSmall: bytes <= SMALL_BYTES };
  }
}

/** A long prompt over many rows can be far larger than its sheet. */
async function* bounded(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let bytes = 0;
  for await (const piece of pieces) {
    if ((bytes += piece.length) > MAX_FILE_BYTES)
      throw new UsageError(
        `With this prompt, the sheet makes a batch of more than ${MAX_FILE_BYTES / 2 ** 30} GB. Split it.`,
      );
    yield piece;
  }
}
