import type { PricingSettings } from '@sluice/config';
import { type DocumentSize, PDF_TYPE, TEXT_TYPE } from '@sluice/contracts';

/** A PDF that cannot be read here may still be read upstream. It is taken to be as long as its size allows, up to the most that providers take. */
const UNCOUNTED = { mostPages: 1000, leastPageBytes: 20, likelyPageBytes: 50_000 };

/** For a file that has not been looked up, as in a workflow's estimate. */
export const ANY_DOCUMENT: DocumentSize = { mediaType: PDF_TYPE, bytes: Infinity, pages: null, textBytes: null };

export interface DocumentBound {
  textTokens: number;
  mediaTokens: number;
  images: number;
  pages: number;
  /** For guesses. */
  likelyPages: number;
}

/** A provider bills a PDF's text, and each of its pages again as a picture or by OCR. */
export function boundDocument(
  { mediaType, bytes, pages: counted, textBytes }: DocumentSize,
  allowances: PricingSettings,
): DocumentBound {
  const none = { textTokens: 0, mediaTokens: 0, images: 0, pages: 0, likelyPages: 0 };
  if (mediaType === TEXT_TYPE) return { ...none, textTokens: textBytes ?? bytes };
  if (mediaType !== PDF_TYPE) return { ...none, mediaTokens: allowances.image_tokens, images: 1 };
  const pagesAt = (pageBytes: number): number => counted ?? Math.min(Math.ceil(bytes / pageBytes), UNCOUNTED.mostPages);
  const pages = pagesAt(UNCOUNTED.leastPageBytes);
  // Text that was not counted gets the page's allowance once more.
  const mediaTokens = pages * allowances.page_tokens * (textBytes === null ? 2 : 1);
  return { ...none, textTokens: textBytes ?? 0, mediaTokens, pages, likelyPages: pagesAt(UNCOUNTED.likelyPageBytes) };
}
