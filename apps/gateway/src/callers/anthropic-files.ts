import {
  anthropicFile,
  type AnthropicFileList,
  anthropicFileQuerySchema,
  type Reach,
  validate,
} from '@sluice/contracts';
import type { Files } from '@sluice/files';

/** Newest first, as Anthropic lists them. */
export async function listForAnthropic(files: Files, query: unknown, reach: Reach): Promise<AnthropicFileList> {
  const { limit, page, after_id: afterId, before_id: beforeId, ...others } = validate(anthropicFileQuerySchema, query);
  const ids = others.ids ?? others['ids[]'];
  const order = beforeId === undefined ? 'desc' : 'asc';
  const after = beforeId ?? page ?? afterId;
  const found = await files.list({ limit: ids?.length ?? limit, after, order, ids }, reach);
  const data = (order === 'desc' ? found.data : found.data.toReversed()).map(anthropicFile);
  const lastId = data.at(-1)?.id ?? null;
  return {
    data,
    first_id: data[0]?.id ?? null,
    last_id: lastId,
    has_more: found.has_more,
    next_page: found.has_more && order === 'desc' ? lastId : null,
  };
}
