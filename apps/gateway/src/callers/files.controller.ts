import { Delete, Get, Param, Post, Query, Req, Res } from '@nestjs/common';
import {
  type Caller,
  type Deletion,
  deletionSchema,
  type FileQuery,
  fileQuerySchema,
  fileSchema,
  type FileView,
  type List,
  listSchema,
} from '@sluice/contracts';
import { Files } from '@sluice/files';
import { DeliveredContent } from '@sluice/retention';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { CurrentCaller } from '../http/authentication.js';
import { sendDownload } from '../http/download.js';
import { Answers, AnswersWithFile, CallersController, TakesUpload } from '../http/openapi.js';
import { Uploads } from '../http/uploads.js';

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
    return this.uploads.receive(http, http.caller.user);
  }

  @Get()
  @Answers('List your files', listSchema(fileSchema))
  list(
    @Query({ schema: fileQuerySchema }) query: FileQuery,
    @CurrentCaller() { user }: Caller,
  ): Promise<List<FileView>> {
    return this.files.list(query, user);
  }

  @Get(':id')
  @Answers('Describe a file', fileSchema)
  get(@Param('id') id: string, @CurrentCaller() { user }: Caller): Promise<FileView> {
    return this.files.get(id, user);
  }

  @Get(':id/content')
  @AnswersWithFile('Download a file')
  async content(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    const { caller, method } = reply.request;
    const { filename, bytes, purpose } = await this.files.get(id, caller.user);
    if (method === 'GET' && purpose === 'batch_output') this.delivered.batch(caller, id, reply.raw);
    await sendDownload(reply.header('content-length', bytes), this.files.read(id), filename);
  }

  @Delete(':id')
  @Answers('Delete a file. A batch that was made from it goes on', deletionSchema)
  async remove(@Param('id') id: string, @CurrentCaller() { user }: Caller): Promise<Deletion> {
    await this.files.discard(await this.files.get(id, user));
    return { id, object: 'file', deleted: true };
  }
}
