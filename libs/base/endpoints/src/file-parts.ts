// The parts by which a request names an uploaded file, in each format, and what the upstream gets in their place.
import {
  asObject,
  type Endpoint,
  isOwnFileId,
  isText,
  joinMembers,
  type JsonObject,
  PDF_TYPE,
  splitItems,
  splitMembers,
  TEXT_TYPE,
} from '@sluice/contracts';

const PROMPT_FIELDS: Partial<Record<Endpoint, string>> = {
  '/v1/chat/completions': 'messages',
  '/v1/messages': 'messages',
  '/v1/responses': 'input',
};
const PART_TYPES: unknown[] = ['file', 'input_file', 'input_image', 'document', 'image'];
/** Enough for a picture in a document in a tool's result. Each level is another pass over its text. */
const MAX_DEPTH = 8;

export interface FileContent {
  filename: string;
  mediaType: string;
  /** A text as it is, and anything else as base64. */
  data: string;
}

/** Gives the JSON text that replaces a part, or undefined to leave it. */
type Change = (id: string, part: JsonObject) => string | undefined;

/** The file of Sluice's that a part names. A part that has content of its own as well is the upstream's to judge. */
export function fileNamedBy(part: JsonObject): string | undefined {
  const { type } = part;
  if (!PART_TYPES.includes(type)) return undefined;
  const isAnthropics = type === 'document' || type === 'image';
  const holder = asObject(isAnthropics ? part.source : type === 'file' ? part.file : part);
  const hasContent = isAnthropics
    ? holder.type !== 'file'
    : [holder.file_data, holder.file_url, holder.image_url].some(Boolean);
  return !hasContent && isOwnFileId(holder.file_id) ? holder.file_id : undefined;
}

/** Any letter of the field's name can be written as an escape. */
function mayNameFiles(json: string): boolean {
  return json.includes('"file_id"') || /\\u00[56]/.test(json);
}

function mapMembers(members: Map<string, string>, maps: Record<string, (json: string) => string>): string {
  for (const [name, map] of Object.entries(maps)) {
    const json = members.get(name);
    if (json !== undefined) members.set(name, map(json));
  }
  return joinMembers(members);
}

function mapParts(json: string, change: Change, depth: number): string {
  if (depth > MAX_DEPTH || !/^[[{]/.test(json) || !mayNameFiles(json)) return json;
  const inner = (text: string): string => mapParts(text, change, depth + 1);
  if (json.startsWith('[')) return `[${splitItems(json).map(inner).join()}]`;
  const members = splitMembers(json);
  const part = PART_TYPES.includes(JSON.parse(members.get('type') ?? 'null')) ? asObject(JSON.parse(json)) : {};
  const id = fileNamedBy(part);
  if (id !== undefined) return change(id, part) ?? json;
  const source = (text: string): string =>
    text.startsWith('{') ? mapMembers(splitMembers(text), { content: inner }) : text;
  return mapMembers(members, { content: inner, output: inner, source });
}

/** Works on a request's text, so that all else keeps its spelling. */
export function mapFileParts(endpoint: Endpoint, requestText: string, change: Change): string {
  const field = PROMPT_FIELDS[endpoint];
  if (field === undefined || !mayNameFiles(requestText)) return requestText;
  return mapMembers(splitMembers(requestText), { [field]: (json) => mapParts(json, change, 1) });
}

/** A file that is named twice is listed twice. */
export function filesNamedIn(endpoint: Endpoint, requestText: string): string[] {
  const ids: string[] = [];
  mapFileParts(endpoint, requestText, (id) => void ids.push(id));
  return ids;
}

/** The part in its own format, with the file's content in the form that suits what the file really is. */
export function partWith(part: JsonObject, content: FileContent): JsonObject {
  const { mediaType, data } = content;
  const [isPdf, isPlain] = [mediaType === PDF_TYPE, mediaType === TEXT_TYPE];
  if (part.type === 'document' || part.type === 'image') {
    const source = { type: isPlain ? 'text' : 'base64', media_type: mediaType, data };
    return isPdf || isPlain
      ? { ...part, type: 'document', source }
      : { type: 'image', source, cache_control: part.cache_control };
  }
  const { type, file, filename: ownName, detail, ...others } = part;
  const rest = { ...others, file_id: undefined, file_data: undefined, file_url: undefined, image_url: undefined };
  const url = `data:${mediaType};base64,${data}`;
  const name = [asObject(file).filename, ownName].find(isText) ?? content.filename;
  // Providers go by the ending.
  const pdf = { filename: /\.pdf$/i.test(name) ? name : `${name}.pdf`, file_data: url };
  if (type === 'file') {
    if (isPlain) return { type: 'text', text: data, ...rest };
    return isPdf ? { type, file: pdf, ...rest } : { ...rest, type: 'image_url', image_url: { url } };
  }
  if (isPlain) return { type: 'input_text', text: data, ...rest };
  return isPdf
    ? { ...rest, type: 'input_file', ...pdf, detail: type === 'input_file' ? detail : undefined }
    : { ...rest, type: 'input_image', image_url: url, detail: detail ?? 'auto' };
}
