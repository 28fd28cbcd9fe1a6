import type { PricingSettings } from '@sluice/config';
import { asArray, type JsonObject } from '@sluice/contracts';
import type { PricedModel } from '../model.js';
import { type Rate, scale } from '../rates.js';

/** What is known of a media call beside its request. */
export interface MediaFacts {
  /** Of audio that is to be transcribed. */
  seconds?: number;
  /** By listed id: the upstream's own entry for an image or video model, which has its prices. */
  listings?: Map<string, JsonObject>;
}

export interface MediaCall extends MediaFacts {
  /** In OpenRouter's format. */
  request: JsonObject;
  model: PricedModel;
  allowances: PricingSettings;
}

/** The most that a call is billed at the listed prices, or else why that is not known. */
export type MediaBound = { input: Rate; output: Rate } | { unknown: string };

export function times(rate: Rate | undefined, count: number): Rate {
  return scale(rate ?? 0n, count);
}

const SIDES: Record<string, number | undefined> = { '512': 512, '1k': 1024, '2k': 2048, '4k': 4096 };

/** The most pixels that a size such as `1280x720`, `2K` or `720p` can mean. */
export function pixelsOf(size: unknown): number | undefined {
  const name = String(size).toLowerCase();
  const [, width, height, lines] = /^(\d{1,5})x(\d{1,5})$|^(\d{3,4})p$/.exec(name) ?? [];
  if (width) return Number(width) * Number(height);
  // The widest frames are 21:9, and a shape other than a square has a few more pixels than its name.
  if (lines) return Math.ceil((Number(lines) ** 2 * 21) / 9);
  const side = SIDES[name];
  return side && Math.ceil(side ** 2 * 1.1);
}

/** The largest that the request names. If it names none, the largest that the model makes, or else 4K. */
export function mostPixels({ size, resolution }: JsonObject, supported: unknown): number {
  const mostOf = (names: unknown[]): number => Math.max(0, ...names.map((name) => pixelsOf(name) ?? 0));
  return mostOf([size, resolution]) || mostOf(asArray(supported)) || mostOf(['4k']);
}
