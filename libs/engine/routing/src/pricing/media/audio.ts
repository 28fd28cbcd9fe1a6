import { isText, largest } from '@sluice/contracts';
import { nanosToRate, parseRate } from '../rates.js';
import { type MediaBound, type MediaCall, times } from './bound.js';

/** Speech is slower than this only if it is asked to be. */
const LEAST_BYTES_PER_SECOND = 4;
/** A price for output below this is for a token, and not for a second. */
const LEAST_RATE_PER_SECOND = parseRate('0.0001') ?? 0n;

/** Some providers count bytes where others count characters, and no character is less than a byte. */
export function speechBound({ request: { input, speed }, model, allowances }: MediaCall): MediaBound {
  const { prompt, completion = 0n, audio_output: audio = 0n, request = 0n } = model.prices.base;
  const bytes = Buffer.byteLength(isText(input) ? input : JSON.stringify(input));
  const seconds = Math.max(allowances.speech_seconds, bytes / LEAST_BYTES_PER_SECOND / Math.min(Number(speed ?? 1), 1));
  const rate = largest(completion, audio);
  const units = seconds * (rate < LEAST_RATE_PER_SECOND ? allowances.audio_tokens_per_second : 1);
  return { input: times(prompt, bytes) + request, output: times(rate, units) };
}

export function transcriptionBound({ seconds, model, allowances }: MediaCall): MediaBound {
  if (seconds === undefined) return { unknown: 'was given audio of unknown length' };
  const { prompt = 0n, completion = 0n, audio = 0n, request = 0n } = model.prices.base;
  const rate = largest(prompt, audio);
  if (completion > 0n) {
    const tokens = seconds * allowances.audio_tokens_per_second + allowances.hidden_tokens;
    return { input: times(rate, tokens) + request, output: times(completion, tokens) };
  }
  // The catalogue does not say if a price is for a second, a minute or an hour. The dearest reading that is credible counts.
  const unitSeconds =
    [1, 60].find((unit) => times(rate, 3600 / unit) <= nanosToRate(allowances.audio_hour_usd)) ?? 3600;
  // Providers round up, or bill a least length, but none beyond a minute.
  const billedSeconds = Math.ceil(seconds / 60) * 60;
  return { input: times(rate, billedSeconds) / BigInt(unitSeconds) + request, output: 0n };
}
