import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  type Caller,
  conflict,
  EVERYONE,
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
import {
  answersAlone,
  type Asking,
  askingByPrompt,
  latestResults,
  openTable,
  previewOf,
  PromptedTable,
  type Table,
} from '@sluice/sheets';
import { BatchQueries } from './batch-queries.js';
import { BatchResults } from './batch-results.js';

const ENDPOINT = '/v1/chat/completions';
const MAX_RETRIES_JOINED = 20;

export interface SheetDownload {
  filename: string;
  content: AsyncIterable<Buffer | string>;
}

/** Turns an uploaded spreadsheet into a batch file, and a batch's results back into that spreadsheet. */
@Injectable()
export class SheetBatches {
  constructor(
    private readonly files: Files,
    private readonly queries: BatchQueries,
    private readonly results: BatchResults,
    private readonly redaction: UploadRedaction,
    private readonly settings: Settings,
  ) {}

  async preview(fileId: string, choice: SheetChoice, reach: Reach): Promise<SheetPreview> {
    return previewOf(await this.open(await this.files.row(fileId, reach), choice));
  }

  async prompted(
    fileId: string,
    recipe: SheetRecipe,
    reach: Reach,
  ): Promise<{ table: PromptedTable; asking: Asking; filename: string }> {
    const file = await this.files.row(fileId, reach);
    const asking = askingByPrompt(recipe);
    const table = new PromptedTable(await this.open(file, recipe, asking.variables), asking);
    return { table, asking, filename: file.filename };
  }

  async makeBatchFile(fileId: string, recipe: SheetRecipe, caller: Caller, reach: Reach): Promise<FileView> {
    const { table, asking, filename } = await this.prompted(fileId, recipe, reach);
    await this.files.assertRoomFor(caller);
    const draft = await this.files.draft(
      caller,
      this.redaction.filter(bounded(table.batchFile(asking.bodyOf, recipe.limit))),
    );
    const { variables, fields } = asking;
    const { sheet, header } = table.table;
    const layout: SheetLayout = {
      fileId,
      variables,
      fields,
      sheet: sheet ?? undefined,
      header_line: header.line,
      encoding: recipe.encoding,
    };
    await this.files.publish(draft, {
      purpose: 'batch',
      filename,
      lifeSeconds: MAX_FILE_LIFE_SECONDS,
      sheet: JSON.stringify(layout),
    });
    return this.files.get(draft.id, reach);
  }

  /** With the answers so far, and with those of the batches that this one retries. */
  async download(batch: Rows.Batch): Promise<SheetDownload> {
    if (batch.sheet === null)
      throw conflict('not_a_spreadsheet', 'The batch was not made from a spreadsheet here, or has been erased.');
    const layout = JSON.parse(batch.sheet) as SheetLayout;
    const tries = [batch];
    for (let id = batch.retryOf; id !== null && tries.length < MAX_RETRIES_JOINED; id = tries[0]?.retryOf ?? null)
      tries.unshift(await this.queries.row(id, EVERYONE));
    const results = latestResults(tries.map((one) => this.results.soFar(one, 0)));
    const shape = { ...layout, endpoint: ENDPOINT } as const;
    const file = await this.files.find(layout.fileId, EVERYONE);
    if (!file) return { filename: `${batch.id}_answers.csv`, content: answersAlone(results, shape) };
    const table = await this.open(file, layout, layout.variables);
    const filename = `${file.filename.replace(/\.\w+$/, '')}.results.${table.extension}`;
    return { filename, content: new PromptedTable(table, shape).withAnswers(results) };
  }

  private open({ id, filename }: Rows.File, choice: SheetChoice, wanted?: string[]): Promise<Table> {
    const source = {
      name: filename,
      bytes: (): AsyncIterable<Buffer> => this.files.read(id),
      encoding: choice.encoding,
      encodingHint: 'Or choose its encoding, such as windows-1252.',
      maxLineBytes: this.settings.maxBodyBytes,
    };
    return openTable(source, choice, wanted);
  }
}

/** A long prompt over many rows can be far larger than its sheet. */
async function* bounded(texts: AsyncIterable<string>): AsyncGenerator<Buffer> {
  let bytes = 0;
  for await (const text of texts) {
    const piece = Buffer.from(text);
    if ((bytes += piece.length) > MAX_FILE_BYTES)
      throw new UsageError(
        `With this prompt, the sheet makes a batch of more than ${MAX_FILE_BYTES / 2 ** 30} GB. Split it.`,
      );
    yield piece;
  }
}
