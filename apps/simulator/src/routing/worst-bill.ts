import type { Pricing } from '../catalogue/model.js';
import { pdfIn } from '../requests/pdfs.js';
import type { SimulatedRequest } from '../requests/request.js';
import type { Placement } from './placement.js';

// What the documents leave open is set here to a high figure that has been seen or reported.
const HIDDEN_PROMPT_TOKENS = 700;
const MEDIUM_TOKENS: Record<string, number> = { image: 48_000, audio: 50_000, file: 150_000 };
const OCR_USD = 0.2;
/** A page is billed as a picture and by OCR, beside its text. */
const PAGE = { tokens: 4800, usd: 0.002 };
const SEARCH = { usd: 0.015, tokens: 20_000 };
const MAX_STEPS = 30;
/** The catalogue has no field for a write with `ttl: "12h"`. */
const LONG_CACHE_FACTOR = 2.5;
const FREE_REASONING_TOKENS = 73_000;
const USD_BESIDE_TOKENS: [RegExp, number][] = [
  [/lyria/, 0.08],
  [/deep-research/, 74 * 0.005 + FREE_REASONING_TOKENS * 3e-6],
  [/@preset/, 0.2],
];

type Fields = Record<string, unknown>;

export interface WorstBill {
  promptTokens: number;
  completionTokens: number;
  costNanos: number;
}

function listIn(value: unknown): Fields[] {
  return Array.isArray(value) ? (value as Fields[]) : [];
}

/** Each byte of text is a token. */
function readPrompt(body: Fields): { tokens: number; media: string[]; pages: number } {
  const media: string[] = [];
  const pdfs = { pages: 0, textBytes: 0 };
  const parts = [body.messages, body.prompt, body.input, body.system, body.instructions, body.tools];
  const text = JSON.stringify(parts.filter(Boolean), (_name, value: unknown) => {
    const kind = /^(?:input_)?(image|audio|file|document)/.exec(String((value as Fields | null)?.type))?.[1];
    if (!kind) return value;
    const { file, source, file_data: data } = value as { file?: Fields; source?: Fields; file_data?: unknown };
    if (source?.type === 'text') return source.data;
    const pdf = pdfIn(data ?? file?.file_data ?? source?.data);
    if (pdf) Object.assign(pdfs, { pages: pdfs.pages + pdf.pages, textBytes: pdfs.textBytes + pdf.textBytes });
    else media.push(kind === 'document' ? 'file' : kind);
    return undefined;
  });
  const mediaTokens = media.reduce((sum, kind) => sum + (MEDIUM_TOKENS[kind] ?? 0), 0);
  const pdfTokens = pdfs.pages * PAGE.tokens + pdfs.textBytes;
  return { tokens: HIDDEN_PROMPT_TOKENS + Buffer.byteLength(text) + mediaTokens + pdfTokens, media, pages: pdfs.pages };
}

/** Whether the model must make its last turn. Stop conditions replace `max_tool_calls`. */
function mustStop(body: Fields, steps: number, spentUsd: number): boolean {
  const conditions = listIn(body.stop_server_tools_when);
  if (conditions.length === 0) return steps >= Math.min(Number(body.max_tool_calls ?? MAX_STEPS), MAX_STEPS);
  const isMet = (one: Fields): boolean => steps >= Number(one.step_count) || spentUsd > Number(one.max_cost_in_dollars);
  return steps >= MAX_STEPS || conditions.some(isMet);
}

/** The model fills its cap in every turn, caches all that it reads, and searches until it is stopped. */
export function worstBill(request: SimulatedRequest, { offer, outputTokens }: Placement): WorstBill {
  const { body = {}, models, writing } = request;
  const { tokens: ownTokens, media, pages } = readPrompt(body);
  const names = [offer.model.id, body.preset].join();
  const reasonsFreely = offer.model.id.includes('x-ai/') && offer.parameters.includes('reasoning');
  const written =
    (writing?.choices ?? 1) * Math.min(outputTokens + (reasonsFreely ? FREE_REASONING_TOKENS : 0), offer.contextTokens);
  const buysHour = JSON.stringify(body).includes('"ttl":"1h"');
  const buysLongCache = JSON.stringify(body).includes('"ttl":"12h"');
  const searchUsd = Math.max(SEARCH.usd, Number(offer.pricing.web_search ?? 0));

  const bill = { promptTokens: 0, completionTokens: 0 };
  let usd = USD_BESIDE_TOKENS.reduce((sum, [name, extra]) => sum + (name.test(names) ? extra : 0), 0);
  usd += OCR_USD * media.filter((kind) => kind === 'file').length + PAGE.usd * pages;
  let readTokens = ownTokens;
  const search = (): void => {
    usd += searchUsd;
    readTokens += SEARCH.tokens;
  };
  const turn = (): void => {
    const read = Math.min(readTokens, offer.contextTokens);
    // An override with no least length depends on the time of day.
    const overrides = (offer.pricing.overrides ?? []).filter((one) => read > (one.min_prompt_tokens ?? -1));
    const dearest = (...rates: (keyof Pricing | false)[]): number =>
      Math.max(
        ...[offer.pricing, ...overrides].flatMap((prices) =>
          rates.map((name) => Number((name && (prices as Partial<Pricing>)[name]) || 0)),
        ),
      );
    const listedInput = dearest(
      'prompt',
      'input_cache_write',
      buysHour && 'input_cache_write_1h',
      media.includes('audio') && 'audio',
    );
    const input = Math.max(listedInput, buysLongCache ? LONG_CACHE_FACTOR * dearest('prompt') : 0);
    const perTurn = dearest('request') + dearest('image') * media.filter((kind) => kind === 'image').length;
    const output = dearest('completion', 'internal_reasoning', 'image_output');
    usd += read * input + written * output + perTurn;
    bill.promptTokens += read;
    bill.completionTokens += written;
    readTokens += written;
  };

  const isOnline = models.includes(`${offer.model.id}:online`) || offer.model.id.includes('perplexity/');
  if (isOnline || listIn(body.plugins).some(({ id }) => id === 'web')) search();
  turn();
  const tools = [body, ...listIn(body.input)].flatMap((holder) => listIn(holder.tools));
  for (let steps = 1, isLast = !tools.some(({ type }) => String(type).includes('web_search')); !isLast; steps++) {
    isLast = mustStop(body, steps, usd);
    search();
    turn();
  }
  return { ...bill, costNanos: Math.floor(usd * 1e9) };
}
