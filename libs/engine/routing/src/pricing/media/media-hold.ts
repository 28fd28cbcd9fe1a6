import { sum } from '@sluice/contracts';
import type { Media } from '@sluice/endpoints';
import type { HoldTerm } from '../hold-terms.js';
import type { Hold } from '../hold.js';
import { allowanceFor, IS_FREE, lackOfBound, lackOfPrice } from '../model-fees.js';
import type { Market } from '../model.js';
import { scale, toNanos } from '../rates.js';
import { speechBound, transcriptionBound } from './audio.js';
import type { MediaBound, MediaCall } from './bound.js';
import { imageBound } from './images.js';
import { videoBound } from './videos.js';

const BOUNDS: Record<Media['kind'], (call: MediaCall) => MediaBound> = {
  speech: speechBound,
  transcription: transcriptionBound,
  image: imageBound,
  video: videoBound,
};

/** The most that a call for speech, a transcript, an image or a video can cost. docs/reference/media.md explains each. */
export function mediaHoldFor(kind: Media['kind'], call: MediaCall, market: Market): Hold {
  const { listedId } = call.model;
  const allowedNanos = allowanceFor(listedId, call.allowances);
  const bound = BOUNDS[kind](call);
  const { input = 0n, output = 0n } = 'unknown' in bound ? {} : bound;
  const isUnpriced = input + output === 0n && !IS_FREE.test(listedId);
  const lack =
    'unknown' in bound
      ? lackOfBound('unbounded_cost', listedId, bound.unknown, 'model')
      : isUnpriced
        ? lackOfPrice(listedId)
        : undefined;

  // The catalogue gives one price for audio, and another provider may be dearer. The other listings have them all.
  const headroom = kind === 'speech' || kind === 'transcription' ? call.allowances.headroom : 1;
  const terms = (
    [
      { name: 'input', nanos: toNanos(scale(input, headroom), 'up') },
      { name: 'output', nanos: toNanos(scale(output, headroom), 'up') },
      { name: 'allowance', nanos: allowedNanos ?? 0n },
      { name: 'overrun', nanos: market.overrunOf(listedId, 'media') },
    ] satisfies HoldTerm[]
  ).filter(({ nanos }) => nanos > 0n);

  const hold: Hold = {
    amountNanos: sum(terms.map(({ nanos }) => nanos)),
    likelyNanos: toNanos(input + output, 'nearest'),
    terms,
    load: 'media',
    unbounded: allowedNanos === undefined ? lack : undefined,
    feesNanos: 0n,
    maxRates: { prompt: 0n, completion: 0n, request: 0n },
    ...{
      measuredTokens: 0,
      likelyTokens: 0,
      promptTokens: 0,
      textBytes: 0,
      capTokens: 0,
      choices: 0,
      reasoningTokens: 0,
    },
    addedCap: undefined,
    loop: undefined,
    withCap: () => hold,
  };
  return hold;
}
