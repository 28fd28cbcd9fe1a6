import { type Caller, PART, type StoredMedium, toLabel } from '@sluice/contracts';
import { Files } from '@sluice/files';

const SIGNATURES: [RegExp, string][] = [
  [/^\x89PNG/, 'image/png'],
  [/^\xff\xd8/, 'image/jpeg'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^GIF8/, 'image/gif'],
  [/^\s*<(\?xml|svg)/, 'image/svg+xml'],
];

/** Stores the media of one answer as drafts, which its settlement keeps or drops. */
export class MediaOutputs {
  readonly ids: string[] = [];

  constructor(
    private readonly files: Files,
    private readonly job: Caller & { id: string },
    private readonly patience: AbortSignal,
  ) {}

  async store(bytes: AsyncIterable<Buffer>, statedType: string | null): Promise<StoredMedium> {
    let start = '';
    async function* noted(): AsyncGenerator<Buffer> {
      for await (const piece of bytes) {
        if (start.length < 16) start += piece.toString('latin1', 0, 16);
        yield piece;
      }
    }
    const medium = { jobId: this.job.id, jobPart: PART.result };
    const draft = await this.files.draft(this.job, noted(), { medium, patience: this.patience });
    this.ids.push(draft.id);
    const mediaType =
      toLabel(statedType) ?? SIGNATURES.find(([signature]) => signature.test(start))?.[1] ?? 'application/octet-stream';
    await this.files.describe(draft, mediaType, this.patience);
    return { file_id: draft.id, media_type: mediaType, bytes: draft.bytes };
  }
}
