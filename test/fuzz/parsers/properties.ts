import { fileParts, sniffing } from './documents.js';
import { eventStreams } from './event-streams.js';
import { csv, xlsx } from './sheets.js';
import { addressLists, holes, jsonText } from './texts.js';

/** For each parser of our own: any input gives a result or a clear refusal. `runs` take a second or two. */
export const PARSERS = {
  xlsx: { property: xlsx, runs: 100 },
  csv: { property: csv, runs: 200 },
  'json-text': { property: jsonText, runs: 1000 },
  'file-parts': { property: fileParts, runs: 200 },
  sniffing: { property: sniffing, runs: 300 },
  holes: { property: holes, runs: 1000 },
  'address-lists': { property: addressLists, runs: 1000 },
  'event-streams': { property: eventStreams, runs: 500 },
};
