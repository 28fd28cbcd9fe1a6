import { asArray, asObject, divideUp, isText, type JsonObject, largest, quote } from '@sluice/contracts';
import { parseRate, type Rate } from '../rates.js';
import { type MediaBound, type MediaCall, mostPixels, times } from './bound.js';

const TOKENS_PER_PIXEL_SECOND = 24 / 1024;
const RESOLUTION = /(?:^|_)(\d{3,4}p|\dk)(?:_|$)/;

/** False only if the name says outright that it is for another kind of video. */
function mayApply(name: string, { resolution, size, generate_audio: hasAudio }: JsonObject): boolean {
  const named = RESOLUTION.exec(name)?.[1];
  if (named && isText(resolution) && size == null && named !== resolution.toLowerCase()) return false;
  return !(hasAudio === false && name.includes('with_audio'));
}

/** The names of a video's prices say their units, in dollars or in cents. */
export function videoBound({ request, model, listings }: MediaCall): MediaBound {
  const listing = listings?.get(model.listedId) ?? {};
  const seconds = Number(request.duration ?? Math.max(0, ...asArray(listing.supported_durations).map(Number)));
  const references = [...asArray(request.input_references), ...asArray(request.frame_images)].map(asObject);
  if (!(seconds > 0)) return { unknown: 'lists no durations, and the request gives none' };
  if (references.some(({ type }) => type === 'video_url'))
    return { unknown: 'can bill a video that it is given by its length' };

  const byDuration: [name: string, cost: Rate][] = [];
  let [input, least] = [0n, 0n];
  for (const [given, price] of Object.entries(asObject(listing.pricing_skus))) {
    const name = given.toLowerCase();
    if (name.includes('video_continuation') && request.previous_job_id == null) continue;
    const listed = parseRate(price);
    const rate = listed !== undefined && name.includes('cents') ? divideUp(listed, 100n) : listed;
    const tokens = mostPixels(request, listing.supported_resolutions) * TOKENS_PER_PIXEL_SECOND;
    if (rate === undefined) return { unknown: `has a price that Sluice cannot read (${quote(given)})` };
    if (name.startsWith('video_tokens')) byDuration.push([name, times(rate, tokens * (seconds + 1))]);
    else if (/second|^generate$/.test(name) && !name.includes('megapixel'))
      byDuration.push([name, times(rate, seconds)]);
    else if (/image_input|reference_image/.test(name)) input += times(rate, references.length);
    else if (name.startsWith('minimum')) least = largest(least, rate);
    else return { unknown: `has a price that Sluice cannot read (${quote(given)})` };
  }

  // A price for this very resolution shows that the others do not apply. Without one, any may.
  const applicable = byDuration.filter(([name]) => mayApply(name, request));
  const costs = applicable.some(([name]) => RESOLUTION.test(name))
    ? applicable
    : byDuration.filter(([name]) => mayApply(name, { ...request, resolution: undefined }));
  return { input, output: largest(least, ...(costs.length > 0 ? costs : byDuration).map(([, cost]) => cost)) };
}
