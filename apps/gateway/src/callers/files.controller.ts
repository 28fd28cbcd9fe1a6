import { Delete, Get, Param, Post, Query, Req, Res } from '@nestjs/common';
import {
  anthropicFile,
  type AnthropicFile,
  type AnthropicFileList,
  anthropicFileQuerySchema,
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
import { sendDownload } from '../http/answers/download.js';
import { LargeList } from '../http/answers/read-turns.js';
import { Answers, AnswersWithFile, CallersController, TakesUpload } from '../http/openapi.js';
import { isFromAnthropicClient } from '../http/paths.js';
import { AlsoReadsQuery } from '../http/requests/unknown-parameters.js';
import { Uploads } from '../http/requests/uploads.js';
import { sendMedium } from '../media/send-medium.js';
import { listForAnthropic } from './anthropic-files.js';

@CallersController('files', 'Files and batches')
export class FilesController {
  constructor(
    private readonly files: Files,
    private readonly uploads: Uploads,
    private readonly delivered: DeliveredContent,
  ) {}

  @Post()
  @Answers('Upload a batch file or a document', fileSchema)
  @TakesUpload()
  async upload(@Req() http: FastifyRequest): Promise<FileView | AnthropicFile> {
    const file = await this.uploads.receive(http);
    return isFromAnthropicClient(http) && file.purpose !== 'batch' ? anthropicFile(file) : file;
  }

  @Get()
  @AlsoReadsQuery(anthropicFileQuerySchema)
  @LargeList()
  @Answers('List your files', listSchema(fileSchema))
  list(
    @Query({ schema: fileQuerySchema }) query: FileQuery,
    @Req() http: FastifyRequest,
  ): Promise<List<FileView> | AnthropicFileList> {
    return isFromAnthropicClient(http)
      ? listForAnthropic(this.files, http.query, http.reach)
      : this.files.list(query, http.reach);
  }

  @Get(':id')
  @Answers('Describe a file', fileSchema)
  async get(@Param('id') id: string, @Req() http: FastifyRequest): Promise<FileView | AnthropicFile> {
    const file = await this.files.get(id, http.reach);
    return isFromAnthropicClient(http) ? anthropicFile(file) : file;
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
  async remove(@Param('id') id: string, @Req() http: FastifyRequest): Promise<Deletion | { id: string; type: string }> {
    await this.files.discard(await this.files.get(id, http.reach));
    return isFromAnthropicClient(http) ? { id, type: 'file_deleted' } : { id, object: 'file', deleted: true };
  }
}
