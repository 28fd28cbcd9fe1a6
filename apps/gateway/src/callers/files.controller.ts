import { Delete, Get, Param, Post, Query, Req, Res } from '@nestjs/common';
import {
  type Deletion,
  deletionSchema,
  type FileQuery,
  fileQuerySchema,
  fileSchema,
  type FileView,
  type List,
  listSchema,
  type Reach,
} from '@sluice/contracts';
import { Files } from '@sluice/files';
import { DeliveredContent } from '@sluice/retention';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { CurrentReach } from '../http/access/authentication.js';
import { sendDownload } from '../http/answers/download.js';
import { LargeList } from '../http/answers/read-turns.js';
import { Answers, AnswersWithFile, CallersController, TakesUpload } from '../http/openapi.js';
import { Uploads } from '../http/requests/uploads.js';
import { sendMedium } from '../media/send-medium.js';

@CallersController('files', 'Files and batches')
export class FilesController {
  constructor(
    private readonly files: Files,
    private readonly uploads: Uploads,
    private readonly delivered: DeliveredContent,
  ) {}

  @Post()
  @Answers('Upload a batch file', fileSchema)
  @TakesUpload()
  upload(@Req() http: FastifyRequest): Promise<FileView> {
    return this.uploads.receive(http);
  }

  @Get()
  @LargeList()
  @Answers('List your files', listSchema(fileSchema))
  list(@Query({ schema: fileQuerySchema }) query: FileQuery, @CurrentReach() reach: Reach): Promise<List<FileView>> {
    return this.files.list(query, reach);
  }

  @Get(':id')
  @Answers('Describe a file', fileSchema)
  get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<FileView> {
    return this.files.get(id, reach);
  }

  @Get(':id/content')
  @AnswersWithFile('Download a file')
  async content(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    const { caller, reach, method } = reply.request;
    const { filename, bytes, purpose, department, mediaType } = await this.files.row(id, reach);
    if (purpose === 'media')
      return sendMedium(reply, this.files, { file_id: id, media_type: mediaType ?? '', bytes: Number(bytes) });
    if (method === 'GET' && purpose === 'batch_output')
      this.delivered.batch({ id, department, user: caller.user }, reply.raw);
    await sendDownload(reply.header('content-length', String(bytes)), this.files.read(id), filename);
  }

  @Delete(':id')
  @Answers('Delete a file. A batch that was made from it goes on', deletionSchema)
  async remove(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<Deletion> {
    await this.files.discard(await this.files.get(id, reach));
    return { id, object: 'file', deleted: true };
  }
}
