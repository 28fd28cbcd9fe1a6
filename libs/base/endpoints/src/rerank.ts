import { asObject, type RerankRequest } from '@sluice/contracts';
import type { Adapter } from './adapter.js';
import { textIn } from './events.js';

/** A search unit is a hundred documents, and one that is longer than this with its query counts as several. */
const UNIT = { pieces: 100, pieceTokens: 500 };

export const rerank: Adapter = {
  operation: 'rerank',
  takesUser: false,
  bounds(request) {
    const { query, documents } = request as RerankRequest;
    const queryBytes = Buffer.byteLength(query);
    const pieces = documents
      .map((document) => Buffer.byteLength(typeof document === 'string' ? document : textIn(document.text)))
      .reduce((count, bytes) => count + Math.ceil((queryBytes + bytes) / UNIT.pieceTokens), 0);
    const images = documents.flatMap((document) => asObject(document).image ?? []);
    return {
      messages: [{ content: images.map((url) => ({ type: 'image', url })) }],
      repeatedBytes: queryBytes * (documents.length - 1),
      searchUnits: Math.ceil(pieces / UNIT.pieces),
    };
  },
  // Search units have no price in the catalogue, so with those and no stated cost, the cost is unknown.
  tokensIn: (usage) => (usage.search_units && usage.cost == null ? {} : { prompt: usage.total_tokens }),
  errorIn: (answer) => answer.error,
  isEmpty: (answer) => !Array.isArray(answer.results),
};
