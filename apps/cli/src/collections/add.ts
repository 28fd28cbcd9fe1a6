import { basename, join, resolve } from 'node:path';
import {
  collectionNameSchema,
  type EntryView,
  formatUsd,
  MAX_ENTRIES_AT_ONCE,
  parseUsd,
  quote,
  UsageError,
} from '@sluice/contracts';
import { printable } from '../admin/output.js';
import { isFolder, namesIn } from '../run/input/documents.js';
import { unreadable } from '../run/input/text-file.js';
import { dollars, StatusLine } from '../run/progress.js';
import { CollectionsApi } from './collections-api.js';
import { entriesOf, fileOf, isReadable, READABLE } from './file-entries.js';

const DEFAULT_MODEL = 'openai/text-embedding-3-small';
const NAMED_OTHERS = 20;

export interface AddFlags {
  name?: string;
  model?: string;
  shared?: boolean;
  prune?: boolean;
}

interface Sent {
  ids: Set<string>;
  /** Those that were read, and so have no parts but these. */
  files: Set<string>;
  embedded: number;
  costNanos: bigint;
}

function skip(name: string, reason: string): void {
  console.error(printable(`Skipped ${name}. ${reason}`));
}

/** macOS spells accents in names differently from other systems. */
function fileNamed(name: string): string {
  return name.normalize();
}

function readableNamesIn(folder: string): string[] {
  if (!isFolder(folder)) throw new UsageError(`${folder} is a file. Give the folder that it is in.`);
  let names: string[];
  try {
    names = [...namesIn(folder)].sort();
  } catch (error) {
    throw unreadable(folder, error);
  }
  const others = names.filter((name) => !isReadable(name));
  for (const name of others.slice(0, NAMED_OTHERS)) skip(name, 'This kind of file is not read.');
  if (others.length > NAMED_OTHERS) console.error(`Skipped ${others.length - NAMED_OTHERS} more of other kinds.`);
  const kinds = `The kinds that are read: ${READABLE.join(' ')}`;
  if (others.length === names.length) throw new UsageError(`${folder} has no file that can be read. ${kinds}`);
  if (others.length > 0) console.error(kinds);
  return names.filter(isReadable);
}

/** Settings that are not given stay as they are. */
async function prepare(api: CollectionsApi, name: string, { model, shared }: AddFlags): Promise<void> {
  const known = await api.find(name);
  if (known && model === undefined && shared === undefined) return;
  const settings = { model: model ?? known?.model ?? DEFAULT_MODEL, shared: shared ?? known?.shared };
  await api.put(name, { ...settings, dimensions: known?.dimensions });
}

async function sendFiles(api: CollectionsApi, name: string, folder: string, names: string[]): Promise<Sent> {
  const sent: Sent = { ids: new Set(), files: new Set(), embedded: 0, costNanos: 0n };
  const [waiting, status] = [[] as EntryView[], new StatusLine(process.stderr)];
  const sendSome = async (): Promise<void> => {
    const stored = await api.putEntries(name, waiting.splice(0, MAX_ENTRIES_AT_ONCE));
    sent.embedded += stored.embedded;
    sent.costNanos += parseUsd(stored.cost_usd) ?? 0n;
  };
  try {
    for (const [at, inFolder] of names.entries()) {
      const file = fileNamed(inFolder);
      try {
        if (sent.files.has(file)) throw new UsageError('Another file has this name, but for the spelling of accents.');
        const entries = await entriesOf(join(folder, inFolder), file);
        // It still counts as read, so that the parts which it once had are removed.
        if (entries.length === 0) status.say(printable(`${file} is empty, so it adds nothing.`));
        for (const entry of entries) {
          waiting.push(entry);
          sent.ids.add(entry.id);
        }
        sent.files.add(file);
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        status.clear();
        skip(file, error.message);
      }
      while (waiting.length >= MAX_ENTRIES_AT_ONCE) {
        status.show(`Adding ${at + 1}/${names.length}`, (at + 1) / names.length);
        await sendSome();
      }
    }
    // A log keeps the last line of progress, which must not look unfinished.
    status.showLast(`Adding ${names.length}/${names.length}`);
    if (waiting.length > 0) await sendSome();
  } finally {
    status.clear();
  }
  return sent;
}

export async function add(folder: string, flags: AddFlags): Promise<number> {
  const names = readableNamesIn(folder);
  const name = flags.name ?? basename(resolve(folder));
  if (!collectionNameSchema.safeParse(name).success)
    throw new UsageError(`${quote(name)} cannot name a collection. Give --name, with letters, digits, - and _.`);
  const api = new CollectionsApi();
  await prepare(api, name, flags);
  const sent = await sendFiles(api, name, folder, names);
  if (sent.files.size === 0) throw new UsageError(`No file in ${folder} could be read.`);

  // Last, so that a part which has only moved still has its vector. A file that was skipped keeps what it had.
  const [present, absent] = [new Set(names.map(fileNamed)), new Set<string>()];
  let removed = 0;
  for await (const entry of api.entries(name)) {
    const file = fileOf(entry);
    if (file === undefined || sent.ids.has(entry.id)) continue;
    if (!present.has(file)) absent.add(file);
    if (!sent.files.has(file) && !(flags.prune && absent.has(file))) continue;
    await api.removeEntry(name, entry.id);
    removed++;
  }
  const [first] = absent;
  if (first !== undefined && !flags.prune)
    console.error(`Files that are not in the folder: ${absent.size}, such as ${quote(first)}. --prune removes them.`);
  console.log(
    `Collection: ${name}. Files: ${sent.files.size}. Parts: ${sent.ids.size}. Embedded now: ${sent.embedded}. Removed: ${removed}. Cost: ${dollars(formatUsd(sent.costNanos))}.`,
  );
  return 0;
}
