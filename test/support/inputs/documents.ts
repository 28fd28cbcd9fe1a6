import { deflateSync } from 'node:zlib';
import { Caller } from '../client.js';
import type { Stack } from '../stack.js';

export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);

/** An encryption whose password is not the empty one. */
const LOCK = `/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <${'ab'.repeat(32)}> /U <${'cd'.repeat(32)}> >> /ID [<0123> <0123>]`;

/** A valid PDF with these lines on every page. `padding` is a stream that no page uses. */
export function pdfOf(pages: number, { lines = ['A page'], padding = Buffer.alloc(0), isLocked = false } = {}) {
  const stream = (bytes: Buffer, filter = '') =>
    `<< /Length ${bytes.length} ${filter} >>\nstream\n${bytes.toString('latin1')}\nendstream`;
  const drawing = `BT /F1 2 Tf 2 TL 10 780 Td ${lines.map((line) => `(${line}) Tj T*`).join(' ')} ET`;
  const kids = Array.from({ length: pages }, (_, index) => `${5 + 2 * index} 0 R`);
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    `<< /Type /Pages /Count ${pages} /Kids [${kids.join(' ')}] >>`,
    '<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>',
    stream(padding),
    ...kids.flatMap((_, index) => [
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Resources << /Font << /F1 3 0 R >> >> /Contents ${6 + 2 * index} 0 R >>`,
      stream(deflateSync(drawing), '/Filter /FlateDecode'),
    ]),
  ];
  let text = '%PDF-1.4\n%\xe2\xe3\xcf\xd3\n';
  const places = objects.map((object, index) => {
    const place = text.length;
    text += `${index + 1} 0 obj\n${object}\nendobj\n`;
    return `${String(place).padStart(10, '0')} 00000 n \n`;
  });
  const size = objects.length + 1;
  const trailer = `trailer\n<< /Size ${size} /Root 1 0 R ${isLocked ? LOCK : ''} >>\nstartxref\n${text.length}\n%%EOF\n`;
  return Buffer.from(`${text}xref\n0 ${size}\n0000000000 65535 f \n${places.join('')}${trailer}`, 'latin1');
}

/** The purpose comes after the file, as it may from OpenAI's client. */
export function documentForm(content: string | Uint8Array, name = 'document', purpose = 'user_data', reuse = true) {
  const form = new FormData();
  form.set('file', new Blob([content]), name);
  form.set('purpose', purpose);
  if (reuse) form.set('reuse', 'true');
  return form;
}

export function uploadDocument(caller: Caller, ...file: Parameters<typeof documentForm>) {
  return caller.post('/files', documentForm(...file));
}

/** A colleague, and a key of the same user that was made by a manager who may not read content. */
export async function strangersTo(stack: Stack, { user, department }: Caller) {
  await stack.admin.put(`/departments/${department}`, { managers_read_content: false });
  const { id, key } = await stack.admin.post('/keys', { user });
  await stack.sql("UPDATE api_keys SET issued_by = 'manager' WHERE id = $1", [id]);
  return [await stack.caller({ department }), new Caller(() => stack.url, { key, keyId: id, user, department })];
}

export function filePart(id: string) {
  return { type: 'file', file: { file_id: id } };
}
