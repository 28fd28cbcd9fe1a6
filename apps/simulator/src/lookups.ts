import { type Bill, generationOf } from './bill.js';
import type { Catalogue } from './catalogue/catalogue.js';
import { modelListing, offerListing, offersListing } from './catalogue/listings.js';
import { makes } from './catalogue/model.js';
import { Refusal } from './faults.js';
import { keyListing } from './keys.js';
import { imageOffers } from './media/prices.js';
import { invalid } from './requests/request.js';
import type { SimulatorSettings } from './settings.js';

const DEFAULT_PAGE_SIZE = 500;
const MAX_PAGE_SIZE = 1000;

interface Records {
  /** The key that asks. */
  key: string;
  catalogue: Catalogue;
  bill: Bill;
  settings: SimulatorSettings;
}

/** The answer to one of OpenRouter's GET routes. */
export function lookUp(path: string, query: URLSearchParams, records: Records): object {
  const { catalogue, bill, settings } = records;
  if (path === '/models') return modelPage(query, records);
  if (path === '/key') return { data: keyListing(records.key, bill, settings) };
  if (path === '/endpoints/zdr') {
    const offers = catalogue.models.flatMap((model) => catalogue.offersOf(model));
    return { data: offers.filter(({ retainsPrompts }) => !retainsPrompts).map(offerListing) };
  }
  if (path === '/generation') {
    const call = bill.calls.get(query.get('id') ?? '');
    if (call && Date.now() >= call.endedAtMs + settings.generationDelayMs) return { data: generationOf(call) };
    throw new Refusal({ status: 404, message: 'Generation not found' });
  }
  const images = imageOffers(decodeURIComponent(/^\/images\/models\/(.+)\/endpoints$/.exec(path)?.[1] ?? ''));
  if (images) return images;
  const [, alone, withOffers] = /^\/model\/(.+\/.+)$|^\/models\/(.+\/.+)\/endpoints$/.exec(path) ?? [];
  const model = catalogue.find(decodeURIComponent(alone ?? withOffers ?? ''));
  if (!model) throw new Refusal({ status: 404, message: 'Not found' });
  if (withOffers && !settings.listsOffers) throw new Refusal({ status: 503 });
  return { data: alone ? modelListing(model) : offersListing(model, catalogue.offersOf(model)) };
}

/** The whole list, unless a page is asked for. */
function modelPage(query: URLSearchParams, { catalogue, settings }: Records): object {
  if (!settings.listsModels) throw new Refusal({ status: 503 });
  const products = (query.get('output_modalities') ?? 'text').split(',');
  const models = catalogue.models
    .filter(({ id }) => !settings.retiredModels.includes(id))
    .filter((model) => products.some((product) => product === 'all' || makes(model, product)));
  const offset = Number(query.get('offset'));
  const limit = Number(query.get('limit') ?? DEFAULT_PAGE_SIZE);
  if (!(offset >= 0 && limit >= 1 && limit <= MAX_PAGE_SIZE))
    throw invalid(`offset must be at least 0, and limit from 1 to ${MAX_PAGE_SIZE}`);
  const end = query.has('offset') || query.has('limit') ? offset + limit : models.length;
  const next = new URLSearchParams({ ...Object.fromEntries(query), offset: String(end) });
  return {
    data: models
      .slice(offset, end)
      .map((model) =>
        modelListing({ ...model, expiration_date: settings.expirationDates[model.id] ?? model.expiration_date }),
      ),
    total_count: models.length,
    links: { next: end < models.length ? `/api/v1/models?${next.toString()}` : null },
  };
}
