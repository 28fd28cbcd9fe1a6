import { type ApiError, badRequest, quote } from '@sluice/contracts';

/** A proxy and the server behind it may each undo the escapes once. */
const MAX_DECODINGS = 3;

function refusal(path: string, rule: string): ApiError {
  return badRequest('invalid_request', `path: ${rule}, but is ${quote(path)}.`, 'path');
}

/** What the most lenient server could make of a segment. Undefined if its escapes are no UTF-8, or are nested too deeply. */
function fullyDecoded(segment: string): string | undefined {
  let text = segment.normalize('NFKC');
  try {
    for (let count = 0; count <= MAX_DECODINGS; count++) {
      const decoded = text.replace(/(%[\da-f]{2})+/gi, (escapes) => decodeURIComponent(escapes)).normalize('NFKC');
      if (decoded === text) return /%u[\da-f]{4}/i.test(text) ? undefined : text;
      text = decoded;
    }
  } catch {
    // An overlong sequence is an old way to spell a dot.
  }
  return undefined;
}

/** Some servers drop what follows a semicolon, and the spaces around a name. */
function isDots(segment: string): boolean {
  const [name = ''] = segment.split(/[;?#]/);
  return name.includes('.') && /^[\s.+]*$/.test(name);
}

/**
 * A step's path as it is sent. It is added to the base URL as text and never resolved against it, and it has nothing
 * that a server could resolve to a place above that.
 */
export function encodedPath(path: string): string {
  if (path === '') return path;
  if (!path.startsWith('/')) throw refusal(path, "Must start with /, since it follows the service's base URL");
  if (path.includes('//')) throw refusal(path, 'Must have no empty part');
  if (/[?#]/.test(path)) throw refusal(path, 'Must have no ? or #. Parameters belong in query');
  if (/%(?![\da-f]{2})/i.test(path)) throw refusal(path, 'Must spell a percent sign as %25');
  for (const segment of path.split('/')) {
    const decoded = segment.isWellFormed() ? fullyDecoded(segment) : undefined;
    if (decoded === undefined) throw refusal(path, 'Must be valid UTF-8, also in its escapes');
    if (isDots(decoded) || /[/\\\p{Cc}]/u.test(decoded))
      throw refusal(
        path,
        'Must stay within the service, so it may have no . or .. part, backslash, encoded slash or control character',
      );
  }
  return encodeURI(path).replace(/%25(?=[\da-f]{2})/gi, '%');
}
