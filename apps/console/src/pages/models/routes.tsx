import { Button, Group, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { answerOf, api, byName, client, type Schemas } from '../../api';
import { counted, duration, usd, withTimes } from '../../format';
import { FormDialog } from '../../forms/changes';
import { LongTextField } from '../../forms/fields';
import { Form, isAsSent } from '../../forms/form';
import { PickField } from '../../forms/picker-fields';
import { models, USERS } from '../../inputs/choices';
import { Actions, SMALL } from '../../parts/actions';
import { Facts, Hint, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Tag } from '../../parts/tag';
import { TryCheaper } from '../trials/try-cheaper';
import { ROUTE, RouteEditor } from './route-editor';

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

function Plan({ plan }: { plan: Schemas['Explanation'] }): ReactNode {
  return (
    <Facts
      facts={{
        Model: plan.model,
        Fallbacks: plan.chain.slice(1).join(', ') || 'None',
        Rule: plan.rule ?? 'None matches',
        Hold: usd(plan.hold_usd),
        'Likely cost': usd(plan.likely_usd),
        Budget: withTimes(plan.over_budget ?? `It fits. ${Math.round(plan.budget_percent)}% is spent.`),
      }}
    />
  );
}

function Explain(): ReactNode {
  const [answer, setAnswer] = useState<{ plan: Schemas['Explanation']; asked: object }>();
  return (
    <Panel title="Explain" hint="See what a request would get, without running it.">
      <Form
        submit="Explain"
        initial={{ model: 'general', user: '', prompt: 'Hello' }}
        isUnsaved={() => false}
        send={(writer, { user, model, prompt }) =>
          answerOf(
            writer.POST('/admin/v1/routes/explain', {
              body: { user, body: { model, messages: [{ role: 'user', content: prompt }] } },
            }),
          )
        }
        onDone={(plan, asked) => setAnswer({ plan, asked })}
      >
        {(values) => (
          <>
            <Group grow align="flex-start">
              <PickField name="model" label="Route or model" source={models({ withRoutes: true })} required />
              <PickField name="user" label="As the user" source={USERS} required />
            </Group>
            <LongTextField name="prompt" label="Prompt" required rows={2} />
            {answer && isAsSent(values, answer.asked) && <Plan plan={answer.plan} />}
          </>
        )}
      </Form>
    </Panel>
  );
}

export function RoutesPage(): ReactNode {
  const paging = usePaging({ limit: 50 });
  const query = api.useQuery('get', '/admin/v1/routes', { params: { query: paging.query } });
  return (
    <Page title="Routes" hint="A change reaches every worker within seconds." actions={<RouteEditor />}>
      <Panel>
        <PagedTable
          label="Routes"
          query={query}
          paging={paging}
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
              cell: (route) => (
                <Actions>
                  <Button {...SMALL} component={Link} to={`/trials?route=${encodeURIComponent(route.id)}`}>
                    Results
                  </Button>
                  <TryCheaper route={route.id} />
                  {route.source !== 'config' && (
                    <>
                      <RouteEditor id={route.id} />
                      <FormDialog
                        label="Remove"
                        title={`Remove ${route.id}?`}
                        grave
                        read={() => client.GET(ROUTE, byName(route.id))}
                        send={(writer) => writer.DELETE(ROUTE, byName(route.id))}
                        done={`The route ${route.id} is removed.`}
                      >
                        <Text size="sm">Calls and queued jobs that name it will fail.</Text>
                      </FormDialog>
                    </>
                  )}
                </Actions>
              ),
            },
          ]}
        />
      </Panel>
      <Explain />
    </Page>
  );
}
