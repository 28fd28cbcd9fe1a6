export const DOCUMENT_PURPOSES = ['user_data', 'vision'] as const;

export const PDF_TYPE = 'application/pdf';
export const TEXT_TYPE = 'text/plain';

/** Each count is null if it could not be made. */
export interface PdfSize {
  pages: number | null;
  textBytes: number | null;
  needsPassword: boolean;
}

export function isDocumentPurpose(purpose: unknown): boolean {
  return DOCUMENT_PURPOSES.some((one) => one === purpose);
}
