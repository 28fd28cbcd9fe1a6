import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type Caller, PDF_TYPE, type Reach } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { type Description, type Draft, Files } from '../files.js';
import { PdfSizes, UNKNOWN_SIZE } from './pdf-sizes.js';
import { sniff } from './sniffing.js';

const LOCK = statement('lock_document', 'SELECT pg_advisory_xact_lock(hashtextextended($name, 0))');

/** Retention and erasure go by `created_at`, so a file that is sent again counts as new. */
const RENEW = statement<{ id: string }>(
  'renew_document',
  `UPDATE files SET created_at = now(), expires_at = greatest(expires_at, now() + $lifeSeconds * interval '1 s')
   WHERE id = (
     SELECT id FROM files WHERE sha256 = $sha256 AND user_slug = $user AND department = $department AND filename = $filename
       AND purpose = $purpose AND expires_at > now() AND (key_id = $onlyKeyId OR $onlyKeyId IS NULL) ORDER BY id LIMIT 1
   ) AND expires_at > now() RETURNING id`,
);

const DESCRIBE = statement(
  'describe_document',
  `UPDATE files SET sha256 = $sha256, media_type = $mediaType, pages = $pages, text_bytes = $textBytes, needs_password = $needsPassword
   WHERE id = $id`,
);

/** Makes documents of uploads. Each is measured once, so that no request has to read it to know its cost. */
@Injectable()
export class DocumentUploads {
  constructor(
    private readonly database: Database,
    private readonly files: Files,
    private readonly pdfs: PdfSizes,
    private readonly settings: Settings,
  ) {}

  /**
   * Gives the file's id. With `reuse`, that is an earlier file's if the user has one with the same bytes, name and purpose.
   * It must be asked for, since a program that deletes its upload would otherwise take another's file away.
   */
  async publish(
    draft: Draft,
    { reuse, ...description }: Description & { reuse?: boolean },
    caller: Caller,
    reach: Reach,
  ): Promise<string> {
    const { user, department, keyId } = caller;
    const { filename, purpose, lifeSeconds } = description;
    const { sha256, mediaType, textBytes } = await sniff(this.files.read(draft.id));
    const onlyKeyId = reach.departments?.includes(department) === false ? keyId : null;
    const same = { sha256, user, department, filename, purpose, lifeSeconds, onlyKeyId };
    const [earlier] = reuse ? await this.database.query(RENEW, same) : [];
    if (earlier) return this.files.discard(draft).then(() => earlier.id);

    // A larger one fits in no request.
    const isMeasured = mediaType === PDF_TYPE && draft.bytes <= this.settings.maxBodyBytes;
    const size = isMeasured
      ? await this.pdfs.measure(() => this.files.read(draft.id), caller)
      : { ...UNKNOWN_SIZE, textBytes };
    return this.database.transaction(async (transaction) => {
      // A client that has lost its connection may send the file again while the first is being measured.
      transaction.send(LOCK, { name: `document/${user}/${sha256}` });
      const [rival] = reuse ? await transaction.query(RENEW, same) : [];
      if (rival) {
        this.files.discardWithin(transaction, [draft.id]);
        return rival.id;
      }
      transaction.send(DESCRIBE, { id: draft.id, sha256, mediaType, ...size });
      await this.files.publish(draft, description, transaction);
      return draft.id;
    });
  }
}
