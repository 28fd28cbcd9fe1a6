import { basename } from 'node:path';
import { Environment } from '@sluice/config';
import { isObject, quote, UsageError } from '@sluice/contracts';
import { isDocumentName } from '@sluice/sheets';
import { Api } from '../run/api.js';
import { compareNames, documentsIn, isFolder, problemWith, uploadDocuments } from '../run/input/documents.js';

/** For each member of the input, its documents' paths by their names. */
type Attachments = Map<string, Map<string, string>>;

function documentsAt(path: string, out: string | undefined): Iterable<[name: string, path: string]> {
  if (isFolder(path)) return documentsIn(path, out !== undefined && isDocumentName(out) ? out : undefined);
  if (!isDocumentName(basename(path))) throw new UsageError(`${path} is no PDF, image or text file.`);
  return [[basename(path), path]];
}

function findAttachments(given: string[], out: string | undefined): Attachments {
  const attachments: Attachments = new Map();
  for (const one of given) {
    const [, member, place] = /^(\w+)=@?(.+)$/s.exec(one) ?? [];
    if (!member || !place) throw new UsageError(`--attach takes name=FILE or name=FOLDER, and not ${quote(one)}.`);
    const paths = attachments.get(member) ?? new Map<string, string>();
    for (const [name, path] of documentsAt(place, out)) {
      const problem = problemWith(path);
      if (problem) throw new UsageError(`${path} ${problem}. Nothing was run.`);
      if (paths.has(name)) throw new UsageError(`Two files for ${member} are named ${quote(name)}.`);
      paths.set(name, path);
    }
    attachments.set(member, paths);
  }
  return attachments;
}

/** Uploads each `name=PATH`, and adds it to the input as a list of `{name, file_id}`. */
export async function withAttachments(input: unknown, given: string[], out: string | undefined): Promise<unknown> {
  if (given.length === 0) return input;
  const members = input ?? {};
  if (!isObject(members)) throw new UsageError('With --attach, the input must be an object.');
  const attachments = findAttachments(given, out);
  const twice = [...attachments.keys()].find((member) => Object.hasOwn(members, member));
  if (twice) throw new UsageError(`Both --input and --attach give ${twice}.`);

  const [api, lists]: [Api, [string, object[]][]] = [new Api(new Environment(process.env)), []];
  for (const [member, paths] of attachments) {
    const files = [...paths.keys()].sort(compareNames).map((name, at) => ({ name, line: at + 1 }));
    const ids = await uploadDocuments(api, files, (name) => paths.get(name));
    lists.push([member, files.map(({ name }) => ({ name, file_id: ids.get(name) }))]);
  }
  return { ...members, ...Object.fromEntries(lists) };
}
