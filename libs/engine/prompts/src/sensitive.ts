// Every pattern starts only at the edge of a word and has a bounded length, or cannot fail once begun.
// That keeps a search linear in the size of the text, whatever the text is.
import type { SensitiveKind } from '@sluice/contracts';
import { yieldIfDue } from '@sluice/runtime';

/** JSON inside a text has `\n` where a line starts. */
const edge = (inside: string): string => String.raw`(?:(?<![${inside}])|(?<=\\[nrt]))`;

const TOKENS = [
  String.raw`sk-(?=[\w-]{0,200}\d)[\w-]{20,500}`,
  String.raw`[sr]k_(?:live|test)_[A-Za-z\d]{16,200}`,
  String.raw`whsec_[A-Za-z\d+/=]{24,200}`,
  String.raw`(?:AKIA|ASIA)[A-Z\d]{16}(?![A-Za-z\d])`,
  String.raw`AIza[\w-]{35}`,
  String.raw`(?:gh[pousr]|github_pat|npm|hf)_\w{30,255}`,
  String.raw`(?:glpat|xox[abeprs])-[\w-]{16,255}`,
  String.raw`eyJ[\w-]{8,2000}\.eyJ[\w-]{8,16000}\.[\w-]{0,2000}`,
];
const SECRET_NAME =
  '(?:[Pp]ass(?:word|wd)|PASSWORD|[Ss]ecret|SECRET|[Tt]oken|TOKEN|(?:[Aa]pi|[Aa]ccess|[Ss]ecret)[_-]?[Kk]ey|(?:API|ACCESS|SECRET)_KEY)';
const LETTER = String.raw`\p{Script=Latin}\d`;

interface Detector {
  /** As in "The request holds …". */
  name: string;
  mask: string;
  /** The group `lead`, where there is one, says what follows and is kept. */
  pattern: RegExp;
  confirm?: (match: string) => boolean;
}

function isCardNumber(match: string): boolean {
  const digits = match.replace(/\D/g, '');
  const checksum = Array.from(digits, Number)
    .reverse()
    .reduce((sum, digit, place) => sum + (place % 2 === 0 ? digit : ((2 * digit) % 10) + Number(digit > 4)), 0);
  return checksum % 10 === 0 && /^(2[2-7]|[3-6])/.test(digits);
}

export const DETECTORS: Record<SensitiveKind, Detector> = {
  private_keys: {
    name: 'a private key',
    mask: '[PRIVATE KEY]',
    pattern: /-----BEGIN [A-Z\d ]{0,40}PRIVATE KEY(?: BLOCK)?-----[^]*?(?:-----END [A-Z\d ]{0,60}-----|$)/g,
  },
  credentials: {
    name: 'a credential',
    mask: '[CREDENTIAL]',
    pattern: new RegExp(
      [
        `${edge(String.raw`\w-`)}(?:${TOKENS.join('|')})`,
        String.raw`(?<lead>\b(?:Bearer|Basic) )(?=[\w.~+/-]{0,100}[\d=])[\w.~+/=-]{16,4000}`,
        String.raw`(?<urlLead>://[^\s:/@]{0,100}:)[^\s/@]{1,200}(?=@)`,
        String.raw`(?<nameLead>${SECRET_NAME}\\?["']? {0,3}[:=] {0,3}\\?["']?)(?=[^\s"'\\]{0,100}\d)[^\s"'\\,;()[\]]{8,500}`,
      ].join('|'),
      'g',
    ),
  },
  emails: {
    name: 'an e-mail address',
    mask: '[EMAIL]',
    pattern: new RegExp(
      String.raw`${edge(String.raw`${LETTER}._%+\\-`)}[${LETTER}._%+-]{1,64}@(?:[${LETTER}-]{1,63}\.){1,8}[A-Za-z]{2,24}`,
      'gu',
    ),
  },
  cards: {
    name: 'a card number',
    mask: '[CARD]',
    pattern: /(?<!\d|\d\.)(?:\d{13,19}|\d{4}(?:[ \u00a0-]\d{4}){3}|\d{4}[ \u00a0-]\d{6}[ \u00a0-]\d{4,5})(?!\d)/g,
    confirm: isCardNumber,
  },
};

/** A text is searched a window at a time. The search sees this far beyond it, which is more than any bounded match. */
const WINDOW = { length: 2 ** 16, behind: 4, ahead: 24_000 };

/** A long text can take seconds, during which other work goes on. */
export async function maskKind(text: string, kind: SensitiveKind): Promise<string> {
  const { pattern, mask, confirm } = DETECTORS[kind];
  if (kind === 'emails' && !text.includes('@')) return text;
  // A private key has no greatest length, and is quick to find.
  const length = kind === 'private_keys' ? text.length : WINDOW.length;
  let masked = '';
  let copiedTo = 0;
  for (let from = 0; from < text.length; from = Math.max(from + length, copiedTo)) {
    if (from > 0) await yieldIfDue();
    const offset = Math.max(from - WINDOW.behind, 0);
    const seen = text.slice(offset, from + length + WINDOW.ahead);
    pattern.lastIndex = from - offset;
    for (let match = pattern.exec(seen); match && offset + match.index < from + length; match = pattern.exec(seen)) {
      if (confirm && !confirm(match[0])) {
        // The real number may begin at its second group.
        pattern.lastIndex = match.index + 1;
        continue;
      }
      const { lead, urlLead, nameLead } = match.groups ?? {};
      masked += text.slice(copiedTo, offset + match.index) + (lead ?? urlLead ?? nameLead ?? '') + mask;
      copiedTo = offset + pattern.lastIndex;
    }
  }
  return copiedTo === 0 ? text : masked + text.slice(copiedTo);
}
