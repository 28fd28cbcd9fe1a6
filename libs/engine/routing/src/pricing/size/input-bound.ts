import type { PricingSettings } from '@sluice/config';
import {
  asObject,
  type DocumentSize,
  isObject,
  isText,
  type JsonObject,
  type RequestDocuments,
} from '@sluice/contracts';
import { fileNamedBy } from '@sluice/endpoints';
import { ANY_DOCUMENT, boundDocument } from './document-bound.js';

type MediaKind = 'image' | 'audio' | 'video' | 'file';

/** By the `type` of a part or an item, in any format. */
const MEDIA_KINDS: [MediaKind, RegExp][] = [
  ['image', /image|screenshot/],
  ['audio', /audio/],
  ['video', /video/],
  ['file', /file|^document$/],
];
/** A model may read a file of these types as text. */
const READABLE = /^(data:)?(text\b|[\w.+/-]*(json|xml|csv|yaml|javascript))/i;

/** For guesses. No hold relies on it. */
export const LIKELY_BYTES_PER_TOKEN = 4;
const LIKELY_MEDIUM_TOKENS = 1000;
const LIKELY_PAGE_TOKENS = 750;

/** The most that a request's input can be billed as. */
export interface InputBound {
  /** A token is at least one byte, so the request's bytes bound its text. */
  textTokens: number;
  /** A medium's size says little about its tokens, so each gets an allowance. */
  mediaTokens: number;
  /** Of those, the allowances for media that are fetched from an address, and so can differ from call to call. */
  remoteTokens: number;
  media: Record<MediaKind, number>;
  /** Of the PDFs that are held by their pages. These are not among the files in `media`. */
  pages: number;
  likelyPages: number;
}

export function boundInput(
  messages: unknown[],
  requestBytes: number,
  allowances: PricingSettings,
  documents?: RequestDocuments,
): InputBound {
  const media = { image: 0, audio: 0, video: 0, file: 0 };
  const bound = { textTokens: requestBytes, mediaTokens: 0, remoteTokens: 0, media, pages: 0, likelyPages: 0 };
  const countDocument = (size: DocumentSize): void => {
    const own = boundDocument(size, allowances);
    for (const name of ['textTokens', 'mediaTokens', 'pages', 'likelyPages'] as const) bound[name] += own[name];
    media.image += own.images;
  };
  const count = (kind: MediaKind, source: JsonObject): void => {
    const inline = inlineDataOf(source);
    const pdf = kind === 'file' && inline !== undefined ? documents?.inline?.get(inline) : undefined;
    if (pdf && inline !== undefined) {
      if (!isReadable(inline, source)) bound.textTokens -= inline.length;
      countDocument(pdf);
      return;
    }
    media[kind]++;
    bound.mediaTokens += allowances[`${kind}_tokens`];
    if (inline === undefined) bound.remoteTokens += allowances[`${kind}_tokens`];
    else if (!isReadable(inline, source)) bound.textTokens -= inline.length;
  };
  const visit = (part: unknown): void => {
    if (Array.isArray(part)) part.forEach(visit);
    if (!isObject(part)) return;
    const type = isText(part.type) ? part.type : '';
    const kind = type === '' || type === 'text' ? undefined : MEDIA_KINDS.find(([, name]) => name.test(type))?.[0];
    const fileId = kind && fileNamedBy(part);
    if (fileId) countDocument(documents?.files.get(fileId) ?? ANY_DOCUMENT);
    else if (kind) count(kind, { ...part, ...asObject(part[type] ?? part.source) });
    if (part.role === 'assistant' && isObject(part.audio)) count('audio', part.audio);
    // A tool's result can hold media too.
    visit([part.content, part.images, part.output, part.outputs, asObject(part.source).content]);
  };
  visit(messages);
  return bound;
}

export function likelyInputTokens({ textTokens, media, likelyPages }: InputBound): number {
  const mediaCount = media.image + media.audio + media.video + media.file;
  return (
    Math.ceil(textTokens / LIKELY_BYTES_PER_TOKEN) +
    mediaCount * LIKELY_MEDIUM_TOKENS +
    likelyPages * LIKELY_PAGE_TOKENS
  );
}

function inlineDataOf(source: JsonObject): string | undefined {
  const addresses = [source.url, source.image_url, source.video_url, source.file_url].map(
    (address) => asObject(address).url ?? address,
  );
  return (
    addresses.filter(isText).find((address) => address.startsWith('data:')) ??
    [source.data, source.file_data, source.result].filter(isText).find((data) => !/^https?:/.test(data))
  );
}

function isReadable(inline: string, { type, media_type: mediaType, filename }: JsonObject): boolean {
  if (inline.startsWith('data:')) return READABLE.test(inline.slice(0, 100));
  return type === 'text' || READABLE.test(String(mediaType)) || (isText(filename) && !/\.pdf$/i.test(filename));
}
