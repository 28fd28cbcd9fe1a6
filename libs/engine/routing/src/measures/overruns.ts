import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { largest, type Nanos } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { allowanceFor, type Load } from '../pricing/index.js';
import { type Snapshot, Snapshots } from '@sluice/runtime';

const IS_RECENT = `o.seen_at > now() - interval '7 days'`;

const READ_OVERRUNS = statement<{ model: string; load: Load; extraNanos: Nanos; allowanceNanos: Nanos }>(
  'read_model_overruns',
  `SELECT model, load, extra_nanos AS "extraNanos", allowance_nanos AS "allowanceNanos" FROM model_overruns o WHERE ${IS_RECENT}`,
);

const NOTE_OVERRUN = statement(
  'note_model_overrun',
  `INSERT INTO model_overruns AS o (model, load, extra_nanos, allowance_nanos, seen_at) VALUES ($listedId, $load, $extraNanos, $allowanceNanos, now())
   ON CONFLICT (model, load) DO UPDATE SET seen_at = now(), allowance_nanos = excluded.allowance_nanos,
     extra_nanos = greatest(excluded.extra_nanos,
       CASE WHEN ${IS_RECENT} AND o.allowance_nanos = excluded.allowance_nanos THEN o.extra_nanos END)`,
);

/** What each model has lately cost beyond its holds. All processes add that to its next ones. */
@Injectable()
export class Overruns {
  private readonly extras: Snapshot<Map<string, Nanos>>;

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    snapshots: Snapshots,
  ) {
    this.extras = snapshots.of('overruns', new Map<string, Nanos>(), READ_OVERRUNS, async () => {
      // An admin who changes a model's allowance has the last word on what it costs.
      const rows = (await database.query(READ_OVERRUNS)).filter(
        ({ model, allowanceNanos }) => allowanceNanos === this.allowanceOf(model),
      );
      return new Map(rows.map(({ model, load, extraNanos }) => [`${load} ${model}`, extraNanos]));
    });
  }

  /** One caller's long video or many searches must not raise everyone's holds for plain text. */
  readonly of = (listedId: string, load: Load): Nanos => {
    const { value } = this.extras;
    return value.size === 0 ? 0n : largest(value.get(`text ${listedId}`) ?? 0n, value.get(`${load} ${listedId}`) ?? 0n);
  };

  async note(listedId: string, load: Load, extraNanos: Nanos): Promise<void> {
    await this.database.query(NOTE_OVERRUN, { listedId, load, extraNanos, allowanceNanos: this.allowanceOf(listedId) });
    await this.extras.changed();
  }

  private allowanceOf(listedId: string): Nanos {
    return allowanceFor(listedId, this.settings.pricing) ?? 0n;
  }
}
