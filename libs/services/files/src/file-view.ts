import { type FileView, unixSeconds } from '@sluice/contracts';
import type { Rows } from '@sluice/database';

export function fileView(file: Omit<Rows.File, 'sheet'>): FileView {
  return {
    id: file.id,
    object: 'file',
    bytes: Number(file.bytes),
    created_at: unixSeconds(file.createdAt),
    expires_at: unixSeconds(file.expiresAt),
    filename: file.filename,
    purpose: file.purpose as FileView['purpose'],
    mime_type: file.mediaType,
    pages: file.pages,
    sha256: file.sha256,
    status: 'processed',
    status_details: null,
  };
}
