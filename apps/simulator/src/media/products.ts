import type { ListedModel } from '../catalogue/model.js';
import { parseJson } from '../requests/request.js';
import { IMAGE_PRICES, type ImagePrice } from './prices.js';
import { imageSchema, speechSchema, transcriptionSchema } from './requests.js';
import { imageOf, speechOf } from './samples.js';

const AUDIO_TOKENS_PER_SECOND = 10;
const IMAGE_TOKENS = 4160;
const MEGAPIXELS = { '512': 0.27, '1K': 1.05, '2K': 4.2, '4K': 16.8 };

/** What a media call gives, and what it costs. */
export interface Made {
  model: string;
  costUsd: number;
  type: string;
  body: Buffer | string;
}

type FindModel = (name: string, product: string) => ListedModel;

/** The answer does not say what it cost. */
export function speak(text: string, find: FindModel): Made {
  const { model, input, response_format: format } = parseJson(text, speechSchema);
  const { id, pricing } = find(model, 'speech');
  const type = format === 'mp3' ? 'audio/mpeg' : 'audio/pcm;rate=24000;channels=1';
  return { model: id, costUsd: input.length * Number(pricing.prompt), type, body: speechOf(input, format) };
}

/** A provider decodes the audio, so it goes by all the bytes, whatever a header says. Any but a WAV counts as 32 kbit/s. */
function secondsIn(audio: Buffer): number {
  const isWav = audio.length > 44 && audio.toString('latin1', 0, 4) === 'RIFF';
  return isWav ? (audio.length - 44) / Math.max(audio.readUInt32LE(28), 1) : audio.length / 4000;
}

export function transcribe(text: string, find: FindModel): Made {
  const { model, input_audio: input, response_format: format } = parseJson(text, transcriptionSchema);
  const { id, pricing } = find(model, 'transcription');
  const audio = Buffer.from(input.data, 'base64');
  const seconds = secondsIn(audio);
  const words = `A simulated transcript of ${audio.length} bytes.`;
  const tokens = { input_tokens: Math.ceil(seconds * AUDIO_TOKENS_PER_SECOND), output_tokens: Math.ceil(seconds * 3) };
  const isByTokens = Number(pricing.completion) > 0;
  const costUsd = inNanos(
    isByTokens
      ? tokens.input_tokens * Number(pricing.prompt) + tokens.output_tokens * Number(pricing.completion)
      : (Math.ceil(seconds) / 60) * Number(pricing.prompt),
  );
  const usage = { cost: costUsd, ...(isByTokens ? tokens : { seconds }) };
  const verbose = {
    task: 'transcribe',
    language: 'english',
    duration: seconds,
    segments: [{ id: 0, start: 0, end: seconds, text: ` ${words}` }],
  };
  return {
    model: id,
    costUsd,
    type: 'application/json',
    body: JSON.stringify({ text: words, ...(format === 'verbose_json' && verbose), usage }),
  };
}

export function draw(text: string, find: FindModel): Made {
  const { model, prompt, n: count, resolution, size = '', input_references: references } = parseJson(text, imageSchema);
  const { id } = find(model, 'image');
  const [width = NaN, height = NaN] = size.split('x').map(Number);
  const promptTokens = Math.ceil(prompt.length / 4);
  const amountOf = ({ billable, unit, variant }: ImagePrice, all: ImagePrice[]): number => {
    if (unit === 'request') return 1;
    if (billable === 'input_text') return promptTokens;
    if (billable !== 'output_image') return references.length * (unit === 'token' ? IMAGE_TOKENS : 1);
    const wanted = resolution === '4K' && all.some((price) => price.variant) ? '4k' : undefined;
    const each = { image: 1, megapixel: (width * height) / 1e6 || MEGAPIXELS[resolution], token: IMAGE_TOKENS }[unit];
    return variant === wanted ? count * each : 0;
  };
  const prices = IMAGE_PRICES[id] ?? [];
  const costUsd = inNanos(prices.reduce((total, price) => total + price.cost_usd * amountOf(price, prices), 0));
  const data = Array.from({ length: count }, (_, index) => ({
    b64_json: imageOf(`${prompt} ${index}`).toString('base64'),
    media_type: 'image/png',
  }));
  const usage = {
    prompt_tokens: promptTokens,
    completion_tokens: count * IMAGE_TOKENS,
    total_tokens: promptTokens + count * IMAGE_TOKENS,
    cost: costUsd,
  };
  return { model: id, costUsd, type: 'application/json', body: JSON.stringify({ created: 0, data, usage }) };
}

export function inNanos(usd: number): number {
  return Math.round(usd * 1e9) / 1e9;
}
