import { Injectable } from '@nestjs/common';
import { Database, Grouper, RowSet, statement, UNFLUSHED_SQL } from '@sluice/database';
import { type Past, type Prefix, prefixesOf } from '../pricing/index.js';
import type { Conversation, Routing } from '../routing.js';

/** A smaller request's bound costs too little to be worth two more statements. */
const LEAST_REQUEST_LENGTH = 16_384;
const LIFE = `interval '1 day'`;
const EXPIRED_AT_ONCE = 1000;

interface PromptName {
  user: string;
  digest: string;
}

interface Measure extends PromptName {
  model: string;
  tokens: number;
}

const NAMES = new RowSet<PromptName>({ user_slug: ['text', 'user'], digest: ['text', 'digest'] });

const READ_MEASURES = statement<Measure>(
  'read_measured_prompts',
  `SELECT user_slug AS "user", digest, m.* FROM ${NAMES.as('wanted')} CROSS JOIN LATERAL (
     SELECT model, tokens FROM measured_prompts
     WHERE user_slug = wanted.user_slug AND digest = wanted.digest AND measured_at > now() - ${LIFE} OFFSET 0
   ) m`,
);

type NewMeasure = Measure & { acceptedAt: Date };

const MEASURES = new RowSet<NewMeasure>({
  user_slug: ['text', 'user'],
  digest: ['text', 'digest'],
  model: ['text', 'model'],
  tokens: ['int', 'tokens'],
  accepted_at: ['timestamptz', 'acceptedAt'],
});

/** A call that was in flight when its user's content was erased leaves nothing behind. */
const NOTE_MEASURES = statement(
  'note_measured_prompts',
  `INSERT INTO measured_prompts AS m (user_slug, digest, model, tokens, measured_at)
   SELECT user_slug, digest, model, max(tokens), now() FROM ${MEASURES.as('new')}
   WHERE ${UNFLUSHED_SQL} AND NOT EXISTS (SELECT FROM erasures WHERE user_slug = new.user_slug AND requested_at >= accepted_at)
   GROUP BY 1, 2, 3 ORDER BY 1, 2, 3
   ON CONFLICT (user_slug, digest, model) DO UPDATE SET tokens = greatest(m.tokens, excluded.tokens), measured_at = now()`,
);

const ERASE_MEASURES = statement('erase_measured_prompts', 'DELETE FROM measured_prompts WHERE user_slug = $user');

const EXPIRE_MEASURES = statement<object>(
  'expire_measured_prompts',
  `DELETE FROM measured_prompts WHERE ctid = ANY(ARRAY(
     SELECT ctid FROM measured_prompts WHERE measured_at <= now() - ${LIFE} LIMIT ${EXPIRED_AT_ONCE}
   )) RETURNING true`,
);

/** The upstream's token counts for long prompts, kept under their hashes, for each user alone. */
@Injectable()
export class MeasuredPrompts {
  private readonly reads = new Grouper<PromptName[], Measure[]>(async (lists) => {
    const byUser = Map.groupBy(
      await this.database.query(READ_MEASURES, NAMES.values(lists.flat())),
      ({ user }) => user,
    );
    return lists.map(([first]) => byUser.get(first?.user ?? '') ?? []);
  });
  private readonly notes = new Grouper<NewMeasure, unknown>((measures) =>
    this.database.query(NOTE_MEASURES, MEASURES.values(measures)),
  );

  constructor(private readonly database: Database) {}

  async recall({ endpoint, request, requestText, headers, caller }: Routing): Promise<Conversation | undefined> {
    if (requestText.length < LEAST_REQUEST_LENGTH) return undefined;
    const prefixes = prefixesOf(endpoint, request, headers);
    const whole = prefixes.at(-1);
    if (!whole) return undefined;
    const rows = await this.reads.submit(prefixes.map(({ digest }) => ({ user: caller.user, digest })));
    const byDigest = Map.groupBy(rows, ({ digest }) => digest);
    const pastsAt = ({ digest, messageCount }: Prefix): [string, Past][] =>
      (byDigest.get(digest) ?? []).map(({ model, tokens }) => [model, { tokens, messageCount }]);
    // A model's longest prefix comes last, and wins.
    return { digest: whole.digest, pasts: new Map(prefixes.flatMap(pastsAt)) };
  }

  async note(user: string, digest: string, listedId: string, tokens: number, acceptedAt: Date): Promise<void> {
    await this.notes.submit({ user, digest, model: listedId, tokens, acceptedAt });
  }

  async eraseOf(user: string): Promise<void> {
    await this.database.query(ERASE_MEASURES, { user });
  }

  /** True if there is more. */
  async expire(): Promise<boolean> {
    return (await this.database.query(EXPIRE_MEASURES)).length === EXPIRED_AT_ONCE;
  }
}
