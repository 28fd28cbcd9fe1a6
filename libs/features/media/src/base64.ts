/** Encodes bytes as they come, in pieces that can simply be joined. */
export async function* asBase64(source: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let rest = Buffer.alloc(0);
  for await (const piece of source) {
    const bytes = Buffer.concat([rest, piece]);
    const end = bytes.length - (bytes.length % 3);
    rest = bytes.subarray(end);
    yield bytes.toString('base64', 0, end);
  }
  if (rest.length > 0) yield rest.toString('base64');
}

/** Inside a text its quotes would be escaped, so this can only be a member. */
const IMAGE_MEMBER = /(?<!\\)"b64_json"\s*:\s*"/;
/** A member's name can be split between two pieces. */
const OVERLAP = 64;
const MAX_TEXT_LENGTH = 2 ** 20;

/** Reads an answer with images, and hands each to `store` as it comes. Returns the JSON with what `store` gave in their places. */
export async function withoutImages(
  source: AsyncIterable<Buffer>,
  store: (bytes: AsyncIterable<Buffer>) => Promise<string>,
): Promise<string> {
  const pieces = source[Symbol.asyncIterator]();
  const decoder = new TextDecoder();
  let [json, unread] = ['', ''];
  const readMore = async (): Promise<boolean> => {
    const next = await pieces.next();
    if (!next.done) unread += decoder.decode(next.value, { stream: true });
    return !next.done;
  };

  async function* image(): AsyncGenerator<Buffer> {
    for (let digits = '', isFirst = true; ;) {
      const end = unread.indexOf('"');
      // An escape is kept whole for the next round.
      const length = end === -1 ? unread.length - (/\\(u\w{0,3})?$/.exec(unread.slice(-5))?.[0].length ?? 0) : end;
      const text = unread.slice(0, length);
      digits += text.includes('\\') ? (JSON.parse(`"${text}"`) as string).replace(/\s/g, '') : text;
      unread = unread.slice(end === -1 ? length : end + 1);
      if (end !== -1 || !isFirst || digits.length > OVERLAP) {
        if (isFirst) [digits, isFirst] = [digits.replace(/^data:[^,]*,/, ''), false];
        const whole = end === -1 ? digits.length - (digits.length % 4) : digits.length;
        yield Buffer.from(digits.slice(0, whole), 'base64');
        digits = digits.slice(whole);
      }
      if (end !== -1) return;
      if (!(await readMore())) throw new Error('The answer ends inside an image');
    }
  }

  try {
    while (json.length < MAX_TEXT_LENGTH) {
      const member = IMAGE_MEMBER.exec(unread);
      if (member) {
        json += unread.slice(0, member.index);
        unread = unread.slice(member.index + member[0].length);
        json += await store(image());
      } else {
        [json, unread] = [json + unread.slice(0, -OVERLAP), unread.slice(-OVERLAP)];
        if (!(await readMore())) return json + unread;
      }
    }
    throw new Error('The answer has more than a megabyte beside its images');
  } finally {
    await pieces.return?.();
  }
}
