// Models put their JSON in code fences, after a greeting or their reasoning, and before an explanation.
import { bracketEnd } from '@sluice/contracts';

/** A bracket that JSON follows, as opposed to one in a sentence. */
const OPENING = /\{\s*(?:["'“}/]|[\p{L}\d_$]{1,100} ?:)|\[\s*(?:[[\]{"'“\d-]|true|false|null|None)/giu;
const BRACKET = /^[[{]/;
const FENCE = /```[\w-]{0,20}/;
const END_OF_THOUGHT = '</think>';
const MAX_CANDIDATES = 20;

/** Only the outermost count, or a part of a wrong answer could pass for the whole of a right one. */
function bracketedIn(text: string): string[] {
  const spans: string[] = [];
  const openings = new RegExp(OPENING);
  for (let match = openings.exec(text); match; match = openings.exec(text)) {
    openings.lastIndex = bracketEnd(text, match.index);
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

/** What follows a model's reasoning. Reasoning that never ends holds only guesses. */
function afterThought(whole: string): string {
  const end = BRACKET.test(whole) ? -1 : whole.indexOf(END_OF_THOUGHT);
  if (end >= 0) return whole.slice(end + END_OF_THOUGHT.length).trim();
  return whole.startsWith('<think>') ? '' : whole;
}

/**
 * The parts of a text that may be the JSON that was asked for, the likeliest first. A text that is bracketed as a whole
 * comes first, and its parts never count: `isJson` tells it from a sentence such as "[Answer] … [1]".
 */
export function jsonCandidatesIn(whole: string, isJson: (text: string) => boolean): string[] {
  const text = afterThought(whole.trim());
  const fenced = BRACKET.test(text) ? [] : fencedIn(text).filter((inner) => !FENCE.test(inner));
  const entire = [text, ...fenced].find((one) => BRACKET.test(one) && /[\]}]$/.test(one) && isJson(one));
  if (entire !== undefined) return [entire];
  // A footnote's mark is no answer, nor a {name: value} that a sentence goes on after.
  const isProse = (span: string): boolean =>
    /^\[\d{0,3}\]$/.test(span) || (/^\{[\w$]+ ?: ?[a-z]+\}$/i.test(span) && !text.endsWith(span));
  // Of two that are as long, the later is taken for a correction.
  const spans = bracketedIn(text)
    .filter((span) => !isProse(span))
    .reverse()
    .sort((a, b) => b.length - a.length);
  const candidates = [...new Set([...fenced, ...spans])].slice(0, MAX_CANDIDATES);
  return candidates.length > 0 ? candidates : [text];
}
