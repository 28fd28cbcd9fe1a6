import type { PricingSettings } from '@sluice/config';
import { asArray, asObject, type InferenceRequest, isObject } from '@sluice/contracts';

const MEDIA_KINDS = ['image', 'audio', 'video', 'file'] as const;
type MediaKind = (typeof MEDIA_KINDS)[number];

/** The most that a request's input can be billed as. */
export interface InputBound {
  /** A token is at least one byte, so the request's bytes bound its text. */
  textTokens: number;
  /** A medium's size says little about its tokens, so each gets an allowance. */
  mediaTokens: number;
  media: Record<MediaKind, number>;
}

export function boundInput(request: InferenceRequest, requestBytes: number, allowances: PricingSettings): InputBound {
  const media = { image: 0, audio: 0, video: 0, file: 0 };
  let inlineBytes = 0;
  for (const message of [...asArray(request.messages), ...asArray(request.input)]) {
    if (!isObject(message)) continue;
    for (const part of [...asArray(message.content), ...asArray(message.images)]) {
      const { type } = asObject(part);
      if (typeof type !== 'string') continue;
      const kind = type === 'document' ? 'file' : MEDIA_KINDS.find((candidate) => type.includes(candidate));
      if (!kind) continue;
      media[kind]++;
      inlineBytes += inlineLength(asObject(part)[type]);
    }
  }
  return {
    textTokens: requestBytes - inlineBytes,
    mediaTokens: MEDIA_KINDS.reduce((tokens, kind) => tokens + media[kind] * allowances[`${kind}_tokens`], 0),
    media,
  };
}

/** Inline text files stay counted by their bytes, since a model may read them as text. */
function inlineLength(source: unknown): number {
  const { url, data, file_data: fileData } = asObject(source);
  const inline = url ?? data ?? fileData;
  return typeof inline === 'string' && !inline.startsWith('data:text/') ? inline.length : 0;
}
