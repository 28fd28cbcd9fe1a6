import { Group, Text, Textarea } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { api, client, type Schemas } from '../../api';
import { counted, duration, usd } from '../../format';
import { Actions, Form, FormDialog, type Values } from '../../parts/actions';
import { Facts, Hint, Loaded, Page, Panel } from '../../parts/layout';
import { ModelSelect } from '../../parts/model-inputs';
import { Picker } from '../../parts/picker';
import { DataTable } from '../../parts/table';
import { Tag } from '../../parts/tag';
import { RouteEditor } from './route-editor';

const ROUTE = '/admin/v1/routes/{name}';
const SOURCES = { default: 'Shipped with Sluice', config: 'From the configuration file', api: '' };

function stepsOf(route: Schemas['Route']): string[] {
  return [
    route.rules?.length ? counted(route.rules.length, 'rule') : '',
    route.cache_ttl_seconds ? `cache for ${duration(route.cache_ttl_seconds)}` : '',
    route.validate_output ? 'validated' : '',
    route.hedge_after_ms ? 'hedged' : '',
    route.prompt_cache ? 'prefix marked' : '',
    route.split ? 'split' : '',
    route.shadow ? 'shadowed' : '',
    route.redact ? 'redacted' : '',
  ].filter(Boolean);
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
          <ModelSelect name="model" withRoutes label="Route or model" required defaultValue="general" />
          <Picker kind="user" name="user" label="As the user" required />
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
                { title: 'Steps', minor: true, cell: (route) => stepsOf(route).join(', ') || '–' },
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
