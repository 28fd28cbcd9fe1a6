// Models put their JSON in code fences, after a greeting or their reasoning, and before an explanation.

/** A bracket that JSON follows, as opposed to one in a sentence. */
const OPENING = /\{\s*(?:["'}/]|[\w$]{1,100} ?:)|\[\s*(?:[[\]{"'\d-]|true|false|null)/g;
const FENCE = /```[\w-]{0,20}/;
const END_OF_THOUGHT = '</think>';
const MAX_CANDIDATES = 20;

/** The text's length, if the bracket at `start` is never closed. */
function endOf(text: string, start: number): number {
  let [depth, isInString] = [0, false];
  for (let at = start; at < text.length; at++) {
    const letter = text[at];
    if (letter === '"') isInString = !isInString;
    else if (isInString) at += Number(letter === '\\');
    else if (letter === '{' || letter === '[') depth++;
    else if ((letter === '}' || letter === ']') && --depth === 0) return at + 1;
  }
  return text.length;
}

/** Only the outermost count, or a part of a wrong answer could pass for the whole of a right one. */
function bracketedIn(text: string): string[] {
  const spans: string[] = [];
  const openings = new RegExp(OPENING);
  for (let match = openings.exec(text); match; match = openings.exec(text)) {
    openings.lastIndex = endOf(text, match.index);
    spans.push(text.slice(match.index, openings.lastIndex));
  }
  return spans;
}

/** What is between the first code fence and the last. */
function fencedIn(text: string): string[] {
  const opening = FENCE.exec(text);
  if (!opening) return [];
  const start = opening.index + opening[0].length;
  const end = text.lastIndexOf('```');
  return [text.slice(start, end >= start ? end : undefined).trim()];
}

/** The parts of a text that may be the JSON that was asked for, the likeliest first. */
export function jsonCandidatesIn(whole: string): string[] {
  const thoughtEnd = /^\s*[[{]/.test(whole) ? -1 : whole.indexOf(END_OF_THOUGHT);
  const text = whole.slice(thoughtEnd < 0 ? 0 : thoughtEnd + END_OF_THOUGHT.length).trim();
  // A footnote's mark is no answer. Of two that are as long, the later is taken for a correction.
  const spans = bracketedIn(text)
    .filter((span) => span === text || !/^\[\d{0,3}\]$/.test(span))
    .reverse()
    .sort((a, b) => b.length - a.length);
  const fenced = /^[[{]/.test(text) ? [] : fencedIn(text).filter((inner) => !FENCE.test(inner));
  const candidates = [...new Set([...fenced, ...spans])].slice(0, MAX_CANDIDATES);
  return candidates.length > 0 ? candidates : [text];
}
