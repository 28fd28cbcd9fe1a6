import { Group, Text, Textarea, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { api, client, type Schemas } from '../api';
import { counted, duration, listIn, usd } from '../format';
import { Actions, Form, FormDialog, type Values } from '../parts/actions';
import { RouteInput } from '../parts/inputs';
import { Facts, Hint, Loaded, Page, Panel } from '../parts/layout';
import { DataTable } from '../parts/table';
import { Tag } from '../parts/tag';

const ROUTE = '/admin/v1/routes/{name}';
const SOURCES = { default: 'Shipped with Sluice', config: 'From the configuration file', api: '' };

function parseSettings(text = '{}'): object {
  try {
    return JSON.parse(text) as object;
  } catch {
    throw new Error('The further settings are not valid JSON.');
  }
}

function RouteEditor({ route }: { route?: Schemas['Route'] }): ReactNode {
  const { rules, defaults, caps, provider, max_price: maxPrice } = route ?? {};
  const save = async ({ name = route?.id ?? '', models, cache, settings }: Values): Promise<unknown> => {
    const body = {
      ...parseSettings(settings),
      models: listIn(models),
      cache_ttl_seconds: cache === undefined ? undefined : Number(cache),
    };
    return client.PUT(ROUTE, { params: { path: { name } }, body });
  };
  return (
    <FormDialog
      label={route ? 'Edit' : 'New route'}
      title={route?.id ?? 'New route'}
      primary={!route}
      wide
      submit="Save"
      run={save}
    >
      {!route && <TextInput name="name" label="Name" description="What callers send as the model." required />}
      <Textarea
        name="models"
        label="Models"
        description="One on each line: the primary, then its fallbacks."
        required
        rows={4}
        defaultValue={route?.models.join('\n')}
      />
      <TextInput
        name="cache"
        type="number"
        min={0}
        label="Cache answers for (seconds)"
        defaultValue={route?.cache_ttl_seconds ?? ''}
      />
      <Textarea
        name="settings"
        label="Further settings"
        description="JSON with any of rules, defaults, caps, provider and max_price."
        rows={9}
        spellCheck={false}
        styles={{ input: { fontFamily: 'monospace' } }}
        defaultValue={JSON.stringify({ rules, defaults, caps, provider, max_price: maxPrice }, null, 2)}
      />
    </FormDialog>
  );
}

function Explain(): ReactNode {
  const [plan, setPlan] = useState<Schemas['Explanation']>();
  const explain = async ({ user = '', model, prompt }: Values): Promise<void> => {
    setPlan(undefined);
    setPlan(
      (
        await client.POST('/admin/v1/routes/explain', {
          body: { user, body: { model, messages: [{ role: 'user', content: prompt }] } },
        })
      ).data,
    );
  };
  return (
    <Panel title="Explain" hint="See what a request would get, without running it.">
      <Form submit="Explain" run={explain}>
        <Group grow align="flex-start">
          <RouteInput label="Route or model" required defaultValue="general" />
          <TextInput name="user" label="As the user" required />
        </Group>
        <Textarea name="prompt" label="Prompt" required rows={2} defaultValue="Hello" />
      </Form>
      {plan && (
        <Facts
          facts={{
            Model: plan.model,
            Fallbacks: plan.chain.slice(1).join(', ') || 'None',
            Rule: plan.rule ?? 'None matches',
            Hold: usd(plan.hold_usd),
            'Likely cost': usd(plan.likely_usd),
            Budget: plan.over_budget ?? `It fits. ${Math.round(plan.budget_percent)}% is spent.`,
          }}
        />
      )}
    </Panel>
  );
}

export function RoutesPage(): ReactNode {
  const query = api.useQuery('get', '/admin/v1/routes', { params: { query: { limit: 1000 } } });
  return (
    <Page title="Routes" hint="A change reaches every worker within seconds." actions={<RouteEditor />}>
      <Panel>
        <Loaded query={query}>
          {({ data }) => (
            <DataTable
              label="Routes"
              rows={data}
              empty="There are no routes."
              columns={[
                {
                  title: 'Name',
                  cell: (route) => (
                    <>
                      <Text size="sm" fw={600}>
                        {route.id}
                      </Text>
                      <Hint>{SOURCES[route.source]}</Hint>
                    </>
                  ),
                },
                {
                  title: 'Models',
                  cell: ({ models: [primary, ...fallbacks], retired_models: retired }) => (
                    <span className="prose">
                      {primary}
                      {fallbacks.length > 0 && <Hint>then {fallbacks.join(', ')}</Hint>}
                      {retired.map((model) => (
                        <Tag key={model} tone="bad">
                          {model} has retired
                        </Tag>
                      ))}
                    </span>
                  ),
                },
                {
                  title: 'Rules',
                  minor: true,
                  cell: ({ rules }) => (rules?.length ? counted(rules.length, 'rule') : '–'),
                },
                {
                  title: 'Cache',
                  minor: true,
                  cell: ({ cache_ttl_seconds: seconds }) => (seconds ? duration(seconds) : '–'),
                },
                {
                  title: 'Actions',
                  right: true,
                  cell: (route) =>
                    route.source !== 'config' && (
                      <Actions>
                        <RouteEditor route={route} />
                        <FormDialog
                          label="Remove"
                          title={`Remove ${route.id}?`}
                          grave
                          run={() => client.DELETE(ROUTE, { params: { path: { name: route.id } } })}
                        >
                          <Text size="sm">Calls and queued jobs that name it will fail.</Text>
                        </FormDialog>
                      </Actions>
                    ),
                },
              ]}
            />
          )}
        </Loaded>
      </Panel>
      <Explain />
    </Page>
  );
}
