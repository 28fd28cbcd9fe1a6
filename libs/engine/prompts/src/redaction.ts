import {
  badRequest,
  isOwnFileId,
  joinMembers,
  quote,
  type Redaction,
  SENSITIVE_KINDS,
  splitMembers,
  stringsIn,
} from '@sluice/contracts';
import { yieldIfDue } from '@sluice/runtime';
import { DETECTORS, maskKind } from './sensitive.js';

/** Routing needs these as they are. */
const UNTOUCHED = ['model', 'models', 'template'];
const LEAST_MEDIA_LENGTH = 4096;

/** Among megabytes of base64 something will look like a key, and masking it would spoil the medium. */
function isMedium(text: string): boolean {
  return /^data:[^,]{0,100};base64,/.test(text) || (text.length >= LEAST_MEDIA_LENGTH && !/[^A-Za-z\d+/=]/.test(text));
}

async function mask(text: string, redaction: Redaction, subject: string, param: string | null): Promise<string> {
  let current = text;
  for (const kind of SENSITIVE_KINDS) {
    const masked = redaction[kind] ? await maskKind(current, kind) : current;
    if (masked !== current && redaction[kind] !== 'mask')
      throw badRequest(
        'sensitive_content',
        `${subject} holds ${DETECTORS[kind].name}, which this route refuses.`,
        param,
      );
    current = masked;
  }
  return current;
}

function redactText(text: string, redaction: Redaction, member: string): Promise<string> | string {
  // The digits in a file's id can look like a card number.
  if (isMedium(text) || isOwnFileId(text)) return text;
  // A member's name could itself be what was found.
  const param = /^[a-z_]{1,200}$/.test(member) ? member : null;
  return mask(text, redaction, param ?? 'The request', param);
}

/** For the text of an uploaded file. */
export function redactDocument(text: string, redaction: Redaction, fileId: string): Promise<string> {
  return mask(text, redaction, `The file ${quote(fileId)}`, 'file_id');
}

/** Masks within every text of a JSON object, however it is escaped, or throws if the route refuses what is found. */
export async function redact(json: string, redaction: Redaction): Promise<string> {
  const members: [string, string][] = [];
  for (const [name, value] of splitMembers(json)) {
    if (UNTOUCHED.includes(name)) {
      members.push([name, value]);
      continue;
    }
    const ownName = await redactText(name, redaction, name);
    let [mapped, copiedTo] = ['', 0];
    for (const { text, start, end } of stringsIn(value)) {
      const masked = await redactText(text, redaction, name);
      if (masked !== text) [mapped, copiedTo] = [mapped + value.slice(copiedTo, start) + JSON.stringify(masked), end];
      await yieldIfDue();
    }
    members.push([ownName, mapped + value.slice(copiedTo)]);
  }
  return joinMembers(members);
}
