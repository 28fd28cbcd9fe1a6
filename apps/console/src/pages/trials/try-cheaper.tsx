import { Checkbox, SimpleGrid, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { useFormContext } from 'react-hook-form';
import { useNavigate } from 'react-router';
import { answerOf, api, byId, byName, client, ONCE } from '../../api';
import { counted, usd } from '../../format';
import { Dialog } from '../../forms/dialog';
import { NumberField } from '../../forms/fields';
import { faultAt } from '../../forms/form';
import { PickField, PickListField } from '../../forms/picker-fields';
import { Section } from '../../forms/section';
import { forgetUnsaved } from '../../forms/unsaved';
import { allOf, models, NOTHING } from '../../inputs/choices';
import { Hint, Loaded } from '../../parts/layout';
import { usePayer } from '../../parts/payer';
import { TrialForm } from './trial-form';

const BLANK = { candidates: [] as string[], providers: [] as string[], payer: '', sample: '200' };

function Suggestions({ route, chosen }: { route: string; chosen: string[] }): ReactNode {
  const query = api.useQuery('get', '/admin/v1/routes/{name}/suggestions', byName(route), { ...ONCE, gcTime: 0 });
  const { setValue, clearErrors } = useFormContext();
  const toggle = (model: string): void => {
    clearErrors('candidates');
    const next = chosen.includes(model) ? chosen.filter((one) => one !== model) : [...chosen, model];
    setValue('candidates', next, { shouldDirty: true });
  };
  return (
    <Loaded query={query}>
      {({ calls, monthly_usd: monthly, candidates }) => (
        <Stack gap={6} role="group" aria-label="Suggestions">
          <Hint>
            The route has had {counted(calls, 'call')} in the last 30 days. At its rate since the first of them, a month
            costs {usd(monthly)}.{' '}
            {candidates.length > 0
              ? 'These models are cheaper, and have the features and the context that its calls used.'
              : 'There is no cheaper model to suggest for them.'}
          </Hint>
          {candidates.map(({ model, monthly_usd: own }) => (
            <Checkbox
              key={model}
              label={`${model}, about ${usd(own)} a month`}
              checked={chosen.includes(model)}
              onChange={() => toggle(model)}
            />
          ))}
        </Stack>
      )}
    </Loaded>
  );
}

/** From the list, since only an admin may read one route. */
async function firstModelOf(route: string): Promise<string> {
  const routes = await allOf((params) => client.GET('/admin/v1/routes', { params }));
  return routes.find(({ id }) => id === route)?.models[0] ?? route;
}

function RouteTrial({ route, onStarted }: { route: string; onStarted: (id: string) => void }): ReactNode {
  const payer = usePayer();
  return (
    <TrialForm
      initial={BLANK}
      onStarted={onStarted}
      estimate={async (writer, values, terms) => {
        const first = values.providers.length > 0 ? await firstModelOf(route) : '';
        const candidates = [
          ...values.candidates.map((model) => ({ model })),
          ...values.providers.map((provider) => ({ model: first, provider })),
        ];
        if (candidates.length === 0) throw faultAt('candidates', 'Choose at least one model or provider.');
        const key = byId(await payer.keyOf(writer, values.payer));
        const body = { ...terms, route, candidates, days: 30, sample: Number(values.sample) };
        return {
          estimate: await answerOf(writer.POST('/admin/v1/keys/{id}/route-trials/estimate', { ...key, body })),
          start: (starter, cap) =>
            answerOf(
              starter.POST('/admin/v1/keys/{id}/route-trials', { ...key, body: { ...body, max_cost_usd: cap } }),
            ),
        };
      }}
    >
      {({ candidates }) => (
        <>
          <Suggestions route={route} chosen={candidates} />
          <PickListField
            name="candidates"
            label="Models to try"
            description="They are sent the stored prompts that you may read. This goes into the audit log."
            source={models({ output: 'text' })}
          />
          <Section title="Compare providers">
            <PickListField
              name="providers"
              label="Providers to try"
              description="Of the route's first model. Type their tags, such as azure."
              source={NOTHING}
              takesAnyText
            />
          </Section>
          <SimpleGrid cols={{ base: 1, sm: 2 }} verticalSpacing="sm" style={{ alignItems: 'end' }}>
            <NumberField name="sample" label="Stored calls to draw" required />
            {payer.choice && <PickField name="payer" {...payer.choice} />}
          </SimpleGrid>
          {!payer.choice && <Hint>Your own key pays.</Hint>}
        </>
      )}
    </TrialForm>
  );
}

export function TryCheaper({ route }: { route: string }): ReactNode {
  const navigate = useNavigate();
  return (
    <Dialog label="Try a cheaper model" title={`Try a cheaper model on ${route}`} wide>
      {(close) => (
        <RouteTrial
          route={route}
          onStarted={(id) => {
            forgetUnsaved();
            close();
            void navigate(`/trials?trial=${id}`);
          }}
        />
      )}
    </Dialog>
  );
}
