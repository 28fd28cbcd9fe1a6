export interface ImagePrice {
  billable: string;
  unit: 'image' | 'megapixel' | 'token' | 'request';
  cost_usd: number;
  variant?: string;
}

/** One model for each of the units in which OpenRouter prices images. */
export const IMAGE_PRICES: Record<string, ImagePrice[] | undefined> = {
  'bytedance-seed/seedream-4.5': [
    { billable: 'output_image', unit: 'image', cost_usd: 0.04 },
    { billable: 'output_image', unit: 'image', cost_usd: 0.05, variant: '4k' },
    { billable: 'input_reference', unit: 'image', cost_usd: 0.002 },
  ],
  'black-forest-labs/flux.2-pro': [{ billable: 'output_image', unit: 'megapixel', cost_usd: 0.03 }],
  'recraft/recraft-v4': [{ billable: 'output_image', unit: 'request', cost_usd: 0.04 }],
  'openai/gpt-image-1': [
    { billable: 'input_text', unit: 'token', cost_usd: 0.000005 },
    { billable: 'input_image', unit: 'token', cost_usd: 0.00001 },
    { billable: 'output_image', unit: 'token', cost_usd: 0.00004 },
  ],
};

export interface VideoTerms {
  supported_durations: number[];
  pricing_skus: Record<string, string>;
  costUsd: (seconds: number, hasAudio: boolean, is1080p: boolean) => number;
  /** Set if it can continue an earlier video. */
  continuationUsd?: (seconds: number) => number;
}

/** And one for each of the ways in which it prices video. */
export const VIDEO_TERMS: Record<string, VideoTerms | undefined> = {
  'google/veo-3.1': {
    supported_durations: [4, 6, 8],
    pricing_skus: { duration_seconds_with_audio: '0.40', duration_seconds_without_audio: '0.20' },
    costUsd: (seconds, hasAudio) => seconds * (hasAudio ? 0.4 : 0.2),
  },
  'openai/sora-2': {
    supported_durations: [4, 8, 12],
    pricing_skus: { cents_per_video_output_second_720p: '10', cents_per_video_output_second_1080p: '30' },
    costUsd: (seconds, _hasAudio, is1080p) => seconds * (is1080p ? 0.3 : 0.1),
  },
  'black-forest-labs/flux-3-video': {
    supported_durations: [4, 8],
    pricing_skus: { cents_per_second_output: '17', cents_per_second_video_continuation_720p: '41' },
    costUsd: (seconds) => seconds * 0.17,
    continuationUsd: (seconds) => seconds * 0.41,
  },
  'bytedance/seedance-2.0': {
    supported_durations: [4, 5, 10],
    pricing_skus: { video_tokens: '0.000007' },
    costUsd: (seconds, _hasAudio, is1080p) =>
      (((is1080p ? 1920 * 1080 : 1280 * 720) * (24 * seconds + 1)) / 1024) * 0.000007,
  },
};

export function imageOffers(id: string): object | undefined {
  const provider = { provider_name: 'Simulator', provider_slug: 'simulator', provider_tag: 'simulator' };
  const terms = {
    allowed_passthrough_parameters: [],
    supported_parameters: { resolution: { type: 'enum', values: ['1K', '2K', '4K'] } },
    supports_streaming: false,
  };
  return IMAGE_PRICES[id] && { id, endpoints: [{ ...provider, ...terms, pricing: IMAGE_PRICES[id] }] };
}

export function videoModels(): object {
  const usual = {
    ...{ created: 1_750_000_000, generate_audio: true, seed: null, creativity: null, upscale_factor: null },
    ...{ allowed_passthrough_parameters: [], supported_aspect_ratios: ['16:9', '9:16'], supported_sizes: null },
    ...{ supported_frame_images: ['first_frame'], supported_resolutions: ['720p', '1080p'] },
  };
  return {
    data: Object.entries(VIDEO_TERMS).map(([id, terms]) => ({ id, canonical_slug: id, name: id, ...usual, ...terms })),
  };
}
