import { ApiError, conflict, fault, quote } from '@sluice/contracts';

const MAX_ENTRIES = 500_000;
/** That is 20,000 vectors of 1,536 numbers, and 123 MB. */
const MAX_SCANNED_NUMBERS = 30_720_000;
const MAX_SCANNED_ENTRIES = 50_000;

/** How many of a collection's vectors may be outside an index. */
export function mostScanned(width: number | null): number {
  return Math.min(Math.floor(MAX_SCANNED_NUMBERS / (width ?? 1)), MAX_SCANNED_ENTRIES);
}

export interface Size {
  width: number | null;
  entries: number;
  unindexed: number;
}

export function stillIndexing(name: string): ApiError {
  const message = `The index of the collection ${quote(name)} is too far behind its entries. Try again shortly.`;
  return new ApiError(fault(429, 'collection_indexing', message), { 'retry-after': '10' });
}

/** Why a collection cannot be this large, if it cannot. */
export function refusalOf(name: string, size: Size, { hasPgvector }: { hasPgvector: boolean }): ApiError | undefined {
  if (size.entries > MAX_ENTRIES)
    return conflict('collection_full', `The collection ${quote(name)} can hold ${MAX_ENTRIES} entries.`);
  const most = mostScanned(size.width);
  if (size.unindexed <= most) return undefined;
  if (hasPgvector) return stillIndexing(name);
  const message = `Without pgvector in Postgres, the collection ${quote(name)} can hold ${most} entries. Have pgvector installed, or use fewer entries or dimensions.`;
  return conflict('collection_full', message);
}
