import { Injectable } from '@nestjs/common';
import { ApiError, badRequest, fault, type NamedFile, now, quote, type Reach, TEXT_TYPE } from '@sluice/contracts';
import { Database, rowsOf } from '@sluice/database';
import { Files } from '../files.js';
import { FileGoneError } from '../stores/byte-store.js';
import { decoderFor } from './sniffing.js';

function missing(id: string): ApiError {
  const message = `There is no file ${quote(id)}. It has been deleted, has expired, or is not yours.`;
  return new ApiError(fault(404, 'file_not_found', message, 'file_id'));
}

/** The documents that requests name. */
@Injectable()
export class DocumentStore {
  constructor(
    private readonly database: Database,
    private readonly files: Files,
  ) {}

  /** Throws unless a model can be given them all. A job has no reach to go by, since that was checked as it was accepted. */
  async describe(ids: Set<string>, user: string, reach?: Reach): Promise<Map<string, NamedFile>> {
    const rows = await this.database.prisma.file.findMany({
      where: {
        ...(reach && rowsOf(reach)),
        id: { in: [...ids] },
        userSlug: user,
        purpose: { not: null },
        expiresAt: { gt: now() },
      },
      omit: { sheet: true },
    });
    const found = new Map<string, NamedFile>();
    for (const { id, filename, mediaType, sha256, bytes, pages, textBytes, needsPassword } of rows) {
      const refusal = (code: string, why: string): ApiError =>
        badRequest(code, `The file ${quote(id)} ${why}`, 'file_id');
      if (sha256 === null)
        throw refusal('unsupported_file', 'is not a document. Upload it to /v1/files with the purpose "user_data".');
      if (mediaType === null)
        throw refusal(
          'unsupported_file',
          'is not a PDF, a picture (PNG, JPEG, GIF, WebP) or a text in UTF-8 or UTF-16. Save it as one of those.',
        );
      if (needsPassword) throw refusal('encrypted_file', 'is a PDF that needs a password. Upload a copy without one.');
      found.set(id, {
        filename,
        mediaType,
        bytes: Number(bytes),
        pages,
        textBytes: textBytes === null ? null : Number(textBytes),
      });
    }
    for (const id of ids) if (!found.has(id)) throw missing(id);
    return found;
  }

  /** A text as it is, and anything else as base64. */
  async read(id: string, { mediaType }: NamedFile): Promise<string> {
    const pieces: Buffer[] = [];
    try {
      for await (const piece of this.files.read(id)) pieces.push(piece);
    } catch (error) {
      throw error instanceof FileGoneError ? missing(id) : error;
    }
    const bytes = Buffer.concat(pieces);
    return mediaType === TEXT_TYPE ? decoderFor(bytes).decode(bytes) : bytes.toString('base64');
  }
}
