import { applyDecorators, Body, Param, Post, Req, Res } from '@nestjs/common';
import { SheetBatches } from '@sluice/batches';
import {
  fileSchema,
  type FileView,
  type SheetChoice,
  sheetChoiceSchema,
  type SheetPreview,
  sheetPreviewSchema,
  type SheetRecipe,
  sheetRecipeSchema,
  type SheetTrial,
  sheetTrialSchema,
  slugSchema,
  TRIAL_ROWS,
} from '@sluice/contracts';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { StartsWork } from '../../http/access/audit-trail.js';
import { AdminController, Answers, TakesUpload } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';
import { Uploads } from '../../http/requests/uploads.js';
import { KeyUsers } from './key-users.js';
import { refuseSheet } from './sheet-errors.js';
import { askerOf, SheetTrials } from './sheet-trials.js';

const idParam = { schema: slugSchema };

function OnSheet(summary: string, schema: z.ZodType): MethodDecorator {
  const answersWithContent = schema !== fileSchema;
  return applyDecorators(Allow('manager', 'member'), StartsWork({ answersWithContent }), Answers(summary, schema));
}

@AdminController('keys/:id/sheets', "work at a key's expense")
export class SheetsController {
  constructor(
    private readonly keyUsers: KeyUsers,
    private readonly uploads: Uploads,
    private readonly sheets: SheetBatches,
    private readonly trials: SheetTrials,
  ) {}

  @Post()
  @OnSheet('Upload a spreadsheet, as CSV or XLSX', fileSchema)
  @TakesUpload({})
  async upload(@Param('id', idParam) id: string, @Req() http: FastifyRequest): Promise<FileView> {
    await this.keyUsers.actAs(id, http);
    return this.uploads.receiveSheet(http);
  }

  @Post(':file/preview')
  @OnSheet("Read a spreadsheet's sheets, columns and first rows", sheetPreviewSchema)
  async preview(
    @Param('id', idParam) id: string,
    @Param('file') file: string,
    @Body({ schema: sheetChoiceSchema.prefault({}) }) choice: SheetChoice,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SheetPreview> {
    await this.keyUsers.actAs(id, reply.request);
    return this.sheets.preview(file, choice, askerOf(reply)).catch(refuseSheet);
  }

  @Post(':file/trial')
  @OnSheet(`Run a prompt on a spreadsheet's first ${TRIAL_ROWS} rows`, sheetTrialSchema)
  async trial(
    @Param('id', idParam) id: string,
    @Param('file') file: string,
    @Body({ schema: sheetRecipeSchema }) recipe: SheetRecipe,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SheetTrial> {
    await this.keyUsers.actAs(id, reply.request);
    return this.trials.run(file, recipe, reply);
  }

  @Post(':file/requests')
  @OnSheet('Make a batch file with a request for each row, which can then be estimated and run', fileSchema)
  async requests(
    @Param('id', idParam) id: string,
    @Param('file') file: string,
    @Body({ schema: sheetRecipeSchema }) recipe: SheetRecipe,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<FileView> {
    await this.keyUsers.actAs(id, reply.request);
    return this.sheets.makeBatchFile(file, recipe, askerOf(reply)).catch(refuseSheet);
  }
}
