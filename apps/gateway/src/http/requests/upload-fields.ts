import { anthropicUploadSchema, MAX_FILE_LIFE_SECONDS, uploadFieldsSchema, validate } from '@sluice/contracts';
import type { Description } from '@sluice/files';

export type Fields = Map<string, unknown>;

/** What a form's fields say of its file. Anthropic's client names no purpose, and has its own field for the expiry. */
export function describeUpload(
  fields: Fields,
  isAnthropics: boolean,
): Omit<Description, 'filename'> & { reuse?: boolean } {
  if (isAnthropics && !fields.has('purpose')) {
    const { expires_in_seconds: seconds = Infinity } = validate(anthropicUploadSchema, Object.fromEntries(fields));
    return { purpose: 'user_data', lifeSeconds: Math.min(seconds, MAX_FILE_LIFE_SECONDS) };
  }
  const [anchor, seconds] = ['anchor', 'seconds'].map((name) => fields.get(`expires_after[${name}]`));
  const expiry = (anchor ?? seconds) === undefined ? undefined : { anchor, seconds };
  const {
    purpose,
    expires_after: after,
    reuse,
  } = validate(uploadFieldsSchema, {
    purpose: fields.get('purpose'),
    expires_after: expiry,
    reuse: fields.get('reuse'),
  });
  return { purpose, reuse, lifeSeconds: after?.seconds ?? MAX_FILE_LIFE_SECONDS };
}
