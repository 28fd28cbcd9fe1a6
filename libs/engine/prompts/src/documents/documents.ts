import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  badRequest,
  bodyTooLarge,
  type Caller,
  type Endpoint,
  MAX_FILES_PER_REQUEST,
  type NamedFile,
  PDF_TYPE,
  quote,
  type Reach,
  type Redaction,
  type RequestDocuments,
  SENSITIVE_KINDS,
  TEXT_TYPE,
} from '@sluice/contracts';
import { ADAPTERS, type FileContent, filesNamedIn, mapFileParts, partWith } from '@sluice/endpoints';
import { DocumentStore } from '@sluice/files';
import { Routes, type Routing } from '@sluice/routing';
import { yieldIfLarge } from '@sluice/runtime';
import type { Prompt } from '../prompts.js';
import { redactDocument } from '../redaction.js';
import { InlinePdfs, mayCarryPdfs } from './inline-pdfs.js';

function sentBytesOf({ mediaType, bytes, textBytes }: NamedFile): number {
  return mediaType === TEXT_TYPE ? (textBytes ?? bytes) : Math.ceil(bytes / 3) * 4;
}

/** Nothing in a PDF or a picture can be masked, so only a route's admin can let one by. */
function assertRedactable({ files }: RequestDocuments, redaction: Redaction | undefined): void {
  if (!redaction || redaction.unread_files === 'allow' || !SENSITIVE_KINDS.some((kind) => redaction[kind])) return;
  for (const [id, { mediaType }] of files) {
    if (mediaType === TEXT_TYPE) continue;
    const message = `This route redacts what it sends, and cannot look inside the file ${quote(id)}. Send its text, or ask an admin to set the route's redact.unread_files to "allow".`;
    throw badRequest('unredactable_file', message, 'file_id');
  }
}

/** A request is stored, priced and compared with its files' ids in it. Only the upstream gets their content. */
@Injectable()
export class Documents {
  constructor(
    private readonly store: DocumentStore,
    private readonly inline: InlinePdfs,
    private readonly routes: Routes,
    private readonly settings: Settings,
  ) {}

  /** For a new request. Undefined if it has none. Throws unless it may name them all. */
  async of(prompt: Prompt, caller: Caller, reach: Reach): Promise<RequestDocuments | undefined> {
    const named = await this.namedIn(prompt.endpoint, prompt.requestText, caller, reach);
    if (named) assertRedactable(named, (await this.routes.resolve(prompt.request.model))?.redact);
    return this.withInline(named, prompt, caller);
  }

  async namedIn(
    endpoint: Endpoint,
    requestText: string,
    { user }: Caller,
    reach?: Reach,
  ): Promise<RequestDocuments | undefined> {
    const ids = filesNamedIn(endpoint, requestText);
    if (ids.length === 0) return undefined;
    if (ids.length > MAX_FILES_PER_REQUEST)
      throw badRequest('too_many_files', `A request may name files at most ${MAX_FILES_PER_REQUEST} times.`, 'file_id');
    const files = await this.store.describe(new Set(ids), user, reach);
    const addedBytes = ids.flatMap((id) => files.get(id) ?? []).reduce((total, file) => total + sentBytesOf(file), 0);
    const { maxBodyBytes } = this.settings;
    if (requestText.length + addedBytes > maxBodyBytes)
      throw bodyTooLarge('With the files that it names', maxBodyBytes, 'file_id');
    return { files, addedBytes };
  }

  async withInline(
    named: RequestDocuments | undefined,
    prompt: Prompt,
    caller: Caller,
  ): Promise<RequestDocuments | undefined> {
    const adapter = ADAPTERS[prompt.endpoint];
    if (!adapter.writing || !mayCarryPdfs(prompt.requestText)) return named;
    const inline = await this.inline.sizesIn(adapter.bounds(prompt.request).messages, caller);
    return { files: new Map(), addedBytes: 0, ...named, inline };
  }

  /**
   * What the upstream is about to get, with the files' content in it. Each file is a piece of its own, which spares
   * several copies of it. Throws if one has gone, or the route refuses it.
   */
  async fill(body: string, { endpoint, documents, route }: Routing): Promise<string[]> {
    if (!documents?.files.size) return [body];
    const redaction = route?.redact;
    assertRedactable(documents, redaction);
    const gap = randomUUID();
    const [outlines, contents] = [new Map<string, FileContent>(), new Map<string, string>()];
    for (const [id, file] of documents.files) {
      const redacted = async (text: string): Promise<string> =>
        redaction ? redactDocument(text, redaction, id) : text;
      const data = await this.store.read(id, file);
      const { mediaType, filename } = file;
      contents.set(id, mediaType === TEXT_TYPE ? JSON.stringify(await redacted(data)).slice(1, -1) : data);
      outlines.set(id, {
        mediaType,
        filename: mediaType === PDF_TYPE ? await redacted(filename) : '',
        data: gap + id + gap,
      });
      await yieldIfLarge(data);
    }
    const outline = mapFileParts(endpoint, body, (id, part) => {
      const content = outlines.get(id);
      return content && JSON.stringify(partWith(part, content));
    });
    return outline.split(gap).map((piece) => contents.get(piece) ?? piece);
  }
}
