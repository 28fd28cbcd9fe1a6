import {
  badRequest,
  joinMembers,
  mapStrings,
  type Redaction,
  SENSITIVE_KINDS,
  splitMembers,
  toLabel,
} from '@sluice/contracts';
import { DETECTORS, maskKind } from './sensitive.js';

/** Routing needs these as they are. */
const UNTOUCHED = ['model', 'models', 'template'];
const LEAST_MEDIA_LENGTH = 4096;

/** Among megabytes of base64 something will look like a key, and masking it would spoil the medium. */
function isMedium(text: string): boolean {
  return /^data:[^,]{0,100};base64,/.test(text) || (text.length >= LEAST_MEDIA_LENGTH && !/[^A-Za-z\d+/=]/.test(text));
}

function redactText(text: string, redaction: Redaction, member: string): string {
  if (isMedium(text)) return text;
  return SENSITIVE_KINDS.reduce((current, kind) => {
    const masked = redaction[kind] ? maskKind(current, kind) : current;
    if (masked === current || redaction[kind] === 'mask') return masked;
    // A member's name could itself be what was found.
    const param = /^[a-z_]+$/.test(member) ? toLabel(member) : null;
    throw badRequest(
      'sensitive_content',
      `${param ?? 'The request'} holds ${DETECTORS[kind].name}, which this route refuses.`,
      param,
    );
  }, text);
}

/** Masks within every text of a JSON object, however it is escaped, or throws if the route refuses what is found. */
export function redact(json: string, redaction: Redaction): string {
  return joinMembers(
    Array.from(splitMembers(json), ([name, value]): [string, string] => {
      const change = (text: string): string => redactText(text, redaction, name);
      return UNTOUCHED.includes(name) ? [name, value] : [change(name), mapStrings(value, change)];
    }),
  );
}
