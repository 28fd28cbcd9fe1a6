import { Injectable } from '@nestjs/common';
import { asArray, asObject, badRequest, OPENROUTER, quote } from '@sluice/contracts';
import type { Media } from '@sluice/endpoints';
import { AudioLengths } from '@sluice/files';
import type { MediaFacts } from '../pricing/index.js';
import { narrowsProviders } from '@sluice/upstream';
import { Catalogue } from '../catalogue/catalogue.js';
import type { Routing } from '../routing.js';
import { MediaPrices } from './media-prices.js';

/** Finds what the hold of a media call depends on. */
@Injectable()
export class MediaPlanner {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly prices: MediaPrices,
    private readonly audio: AudioLengths,
  ) {}

  async factsFor(
    { kind, preferences }: Media,
    { chain, request, route, caller, endpoint }: Routing,
  ): Promise<MediaFacts> {
    for (const { id, listedId, upstream } of chain) {
      const makes = asArray(asObject(this.catalogue.current.entries.get(listedId)?.architecture).output_modalities);
      if (upstream !== OPENROUTER)
        throw badRequest(
          'model_not_priced',
          `${quote(id)} has prices only for text. Images, sound and video need a model of OpenRouter's.`,
          'model',
        );
      if (!makes.includes(kind))
        throw badRequest(
          'invalid_request',
          `${quote(id)} is no model for ${endpoint}. GET /api/v1/models?output_modalities=${kind} lists those.`,
          'model',
        );
    }
    // OpenRouter would ignore the rule, and a promise such as zero retention would be broken without a word.
    const ignored = Object.entries(route?.provider ?? {}).find(
      ([name, value]) => !preferences.includes(name) && narrowsProviders({ [name]: value }),
    );
    if (ignored)
      throw badRequest(
        'provider_not_allowed',
        `This route's provider rule "${ignored[0]}" cannot be honoured at ${endpoint}.`,
        'model',
      );

    if (kind === 'transcription')
      return { seconds: await this.audio.secondsOf(String(asObject(request.input_audio).data), caller) };
    if (kind === 'speech') return {};
    const listings = chain.map(async ({ listedId }) => [listedId, await this.prices.of(kind, listedId)] as const);
    return { listings: new Map(await Promise.all(listings)) };
  }
}
