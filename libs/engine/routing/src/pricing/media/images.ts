import { asArray, asObject, type JsonObject, largest, quote, sum } from '@sluice/contracts';
import { parseRate, type Rate } from '../rates.js';
import { type MediaBound, type MediaCall, mostPixels, times } from './bound.js';

/** The allowance of tokens is for an image of up to this size, and grows with a larger one. */
const USUAL_PIXELS = 2048 ** 2 * 1.1;
const MOST_REFERENCE_MEGAPIXELS = 25;

function boundAt(offer: JsonObject, { request, allowances }: MediaCall): MediaBound {
  const pixels = mostPixels(request, asObject(asObject(offer.supported_parameters).resolution).values);
  const [count, references] = [Number(request.n ?? 1), asArray(request.input_references).length];
  const perReference = {
    request: 1,
    image: references,
    megapixel: references * MOST_REFERENCE_MEGAPIXELS,
    token: references * allowances.image_tokens,
  };
  const fonts = JSON.stringify(request.provider ?? {}).match(/font_url/g)?.length ?? 0;
  const amounts: Record<string, Record<string, number | undefined> | undefined> = {
    output_image: {
      request: count,
      image: count,
      megapixel: count * Math.ceil(pixels / 1e6),
      token: count * allowances.image_output_tokens * (pixels > USUAL_PIXELS ? 2 : 1),
    },
    input_image: perReference,
    input_reference: perReference,
    input_font: { request: 1, image: fonts },
    input_text: { request: 1, token: Buffer.byteLength(String(request.prompt)) + allowances.hidden_tokens },
  };

  // Of the variants of one thing, the dearest counts. Each image may be a call of its own, with all the input.
  const dearest = new Map<string, Rate>();
  for (const { billable, unit, cost_usd: usd } of asArray(offer.pricing).map(asObject)) {
    const [amount, rate] = [amounts[String(billable)]?.[String(unit)], parseRate(usd)];
    if (amount === undefined || rate === undefined)
      return { unknown: `has a price that Sluice cannot read (${quote(`${String(billable)} by ${String(unit)}`)})` };
    const name = `${String(billable)} ${String(unit)}`;
    dearest.set(name, largest(dearest.get(name) ?? 0n, times(rate, amount)));
  }
  const sumOf = (side: string): Rate =>
    sum([...dearest].flatMap(([name, rate]) => (name.startsWith(side) ? [rate] : [])));
  return { input: times(sumOf('input'), count), output: sumOf('output') };
}

/** No price limit can be sent with an image, so it is held at the dearest provider. */
export function imageBound(call: MediaCall): MediaBound {
  const offers = asArray(call.listings?.get(call.model.listedId)?.endpoints);
  const bounds = offers.map((offer) => boundAt(asObject(offer), call));
  const totalOf = (bound: MediaBound): number => ('unknown' in bound ? Infinity : Number(bound.input + bound.output));
  return bounds.toSorted((a, b) => totalOf(b) - totalOf(a))[0] ?? { unknown: 'has no listed price for images' };
}
