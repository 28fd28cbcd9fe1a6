import { Injectable } from '@nestjs/common';
import { badRequest, conflict, type OutputFormat, type Reach } from '@sluice/contracts';
import { Files } from '@sluice/files';
import { Helpers, OverLimitError } from '@sluice/runtime';
import { SHEET_TASKS } from '@sluice/sheets';
import { OUTPUT, RunQueries, type RunRow } from '@sluice/workflows';
import type { FastifyReply } from 'fastify';
import { refuseSheet } from '../admin/work/sheet-errors.js';
import { sendDownload } from '../http/answers/download.js';
import { hangUpOf } from '../http/requests/hang-up.js';

const PIECE_BYTES = 2 ** 18;

function refuse(error: unknown): never {
  if (error instanceof OverLimitError)
    throw badRequest('invalid_sheet', `Making the sheet ${error.message}. Take the output as jsonl.`);
  return refuseSheet(error);
}

/** Sends a run's output as rows. */
@Injectable()
export class RunSheets {
  constructor(
    private readonly queries: RunQueries,
    private readonly helpers: Helpers,
    private readonly files: Files,
  ) {}

  /** It is stored whole first, so that a slow reader keeps no helper. `onReady` is called once it can no longer be refused. */
  async send(reply: FastifyReply, run: RunRow, format: OutputFormat, onReady?: () => void): Promise<void> {
    const { reach } = reply.request;
    await this.assertHasOutput(run.id, reach);
    const owner = { department: run.department, user: run.userSlug, keyId: run.keyId };
    const [, draft] = await this.helpers
      .pipe(
        SHEET_TASKS.fromJson,
        { format },
        { owner, read: () => this.outputOf(run), signal: hangUpOf(reply), isSmall: true },
        (content) => this.files.draft(owner, content),
      )
      .catch(refuse);
    try {
      // An output that was erased meanwhile has been read as null.
      await this.assertHasOutput(run.id, reach);
      onReady?.();
      await sendDownload(reply.header('content-length', draft.bytes), this.files.read(draft.id), `${run.id}.${format}`);
    } finally {
      await this.files.discard(draft);
    }
  }

  private async assertHasOutput(id: string, reach: Reach): Promise<void> {
    const { status, output_erased: isErased } = await this.queries.get(id, reach);
    if (status !== 'succeeded')
      throw conflict('no_output', `Only a run that has succeeded has an output, and this one's status is ${status}.`);
    if (isErased) throw conflict('no_output', "The run's output has been erased.");
  }

  /** Read only once a helper is free, so that those who wait for one hold nothing. */
  private async *outputOf(run: RunRow): AsyncGenerator<Buffer> {
    const bytes = Buffer.from(await this.queries.valueOf(run, OUTPUT));
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.subarray(at, at + PIECE_BYTES);
  }
}
