import { ApiError, fault } from './errors.js';

/** Text compresses about five to one, and a variable or a reference is seldom used more than a few times. */
const EXPANSION = { leastBytes: 4 * 2 ** 20, times: 64 };

/** The size that a request may reach by compression or by repetition, which cost its sender nothing. */
export function expansionLimit(sentBytes: number): number {
  return Math.max(EXPANSION.leastBytes, EXPANSION.times * sentBytes);
}

/** `how` begins the sentence, as in "With its variables". */
export function bodyTooLarge(how: string, maxBytes: number, param: string | null = null): ApiError {
  return new ApiError(
    fault(413, 'body_too_large', `${how}, the request is larger than ${maxBytes / 2 ** 20} MB.`, param),
  );
}

export function expandsTooMuch(how: string, remedy: string, param: string | null = null): ApiError {
  const size = `larger than ${EXPANSION.leastBytes / 2 ** 20} MB and more than ${EXPANSION.times} times what was sent`;
  return new ApiError(fault(413, 'body_too_large', `${how}, the request is ${size}. ${remedy}`, param));
}
