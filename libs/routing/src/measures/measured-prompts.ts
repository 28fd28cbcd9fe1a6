import { Injectable } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { type Past, type Prefix, prefixesOf } from '@sluice/pricing';
import type { Conversation, Routing } from '../routing.js';

/** A smaller request's bound costs too little to be worth two more statements. */
const LEAST_REQUEST_LENGTH = 16_384;
const LIFE = `interval '1 day'`;
const EXPIRED_AT_ONCE = 1000;

const READ_MEASURES = statement<{ digest: string; model: string; tokens: number }>(
  'read_measured_prompts',
  `SELECT digest, model, tokens FROM measured_prompts
   WHERE user_slug = $1 AND digest = ANY($2::text[]) AND measured_at > now() - ${LIFE}`,
);

/** A call that was in flight when its user's content was erased leaves nothing behind. */
const NOTE_MEASURE = statement(
  'note_measured_prompt',
  `INSERT INTO measured_prompts AS m (user_slug, digest, model, tokens, measured_at)
   SELECT $1, $2, $3, $4, now() WHERE NOT EXISTS (SELECT FROM erasures WHERE user_slug = $1 AND requested_at >= $5)
   ON CONFLICT (user_slug, digest, model) DO UPDATE SET tokens = greatest(m.tokens, excluded.tokens), measured_at = now()`,
);

const ERASE_MEASURES = statement('erase_measured_prompts', 'DELETE FROM measured_prompts WHERE user_slug = $1');

const EXPIRE_MEASURES = statement<object>(
  'expire_measured_prompts',
  `DELETE FROM measured_prompts WHERE ctid = ANY(ARRAY(
     SELECT ctid FROM measured_prompts WHERE measured_at <= now() - ${LIFE} LIMIT ${EXPIRED_AT_ONCE}
   )) RETURNING true`,
);

/** The upstream's token counts for long prompts, kept under their hashes, for each user alone. */
@Injectable()
export class MeasuredPrompts {
  constructor(private readonly database: Database) {}

  async recall({ endpoint, request, requestText, headers, caller }: Routing): Promise<Conversation | undefined> {
    if (requestText.length < LEAST_REQUEST_LENGTH) return undefined;
    const prefixes = prefixesOf(endpoint, request, headers);
    const whole = prefixes.at(-1);
    if (!whole) return undefined;
    const rows = await this.database.query(READ_MEASURES, [caller.user, prefixes.map(({ digest }) => digest)]);
    const byDigest = Map.groupBy(rows, ({ digest }) => digest);
    const pastsAt = ({ digest, messageCount }: Prefix): [string, Past][] =>
      (byDigest.get(digest) ?? []).map(({ model, tokens }) => [model, { tokens, messageCount }]);
    // A model's longest prefix comes last, and wins.
    return { digest: whole.digest, pasts: new Map(prefixes.flatMap(pastsAt)) };
  }

  async note(user: string, digest: string, listedId: string, tokens: number, acceptedAt: Date): Promise<void> {
    await this.database.query(NOTE_MEASURE, [user, digest, listedId, tokens, acceptedAt]);
  }

  async eraseOf(user: string): Promise<void> {
    await this.database.query(ERASE_MEASURES, [user]);
  }

  /** True if there is more. */
  async expire(): Promise<boolean> {
    return (await this.database.query(EXPIRE_MEASURES)).length === EXPIRED_AT_ONCE;
  }
}
