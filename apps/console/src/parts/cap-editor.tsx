import type { ReactNode } from 'react';
import { byId, client } from '../api';
import { usd } from '../format';
import { FormDialog } from '../forms/changes';
import { AmountField } from '../forms/fields';

const PATHS = { batch: '/admin/v1/batches/{id}', run: '/admin/v1/runs/{id}', trial: '/admin/v1/trials/{id}' } as const;

export function CapEditor({ kind, id }: { kind: keyof typeof PATHS; id: string }): ReactNode {
  return (
    <FormDialog
      label="Cap"
      title={`The ${kind}'s spending cap`}
      submit="Save"
      read={(): Promise<{ data?: { max_cost_usd: string | null } }> => client.GET(PATHS[kind], byId(id))}
      initial={({ max_cost_usd: cap }) => ({ max_cost_usd: cap ?? '' })}
      send={(api, body) => api.PATCH(PATHS[kind], { ...byId(id), body })}
      done={(_, values) => `The ${kind} may spend at most ${usd(values.max_cost_usd)}.`}
    >
      <AmountField
        name="max_cost_usd"
        label="Spend at most"
        description="This includes what it has spent so far."
        required
      />
    </FormDialog>
  );
}
