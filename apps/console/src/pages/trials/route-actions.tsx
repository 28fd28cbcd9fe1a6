import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, byName, client, type Schemas } from '../../api';
import { FormDialog } from '../../forms/changes';
import { Loaded, Panel } from '../../parts/layout';
import { useSession } from '../../session';
import { ROUTE } from '../models/route-editor';
import { withoutProvider, withTenthFor } from './route-changes';

type Route = Schemas['Route'];
type Finding = Schemas['TrialFinding'];

interface Step {
  name: string;
  label: string;
  question: string;
  effect: string;
  done: string;
  change: (route: Route) => Route | string;
}

function stepsFrom(route: string, findings: Finding[]): Step[] {
  return findings.flatMap(({ name, model, provider, verdict, reason }): Step | [] => {
    if (provider === null && verdict !== 'worse')
      return {
        ...{ name, label: 'Give it 10%', question: `Give ${model} 10% of ${route}?` },
        effect: `${reason ?? ''} One user in ten will get it first, with the route's models as its fallbacks. Calls that match one of the route's rules are not split.`,
        done: `One in ten users of ${route} now gets ${model}.`,
        change: (seen) => withTenthFor(seen, model),
      };
    // If all of a model's providers are worse, the model is at fault.
    const hasBetter = findings.some((one) => one.model === model && one.provider !== null && one.verdict !== 'worse');
    if (provider === null || verdict !== 'worse' || !hasBetter) return [];
    return {
      ...{ name, label: 'Leave it out', question: `Leave ${provider} out of ${route}?` },
      effect: `${reason ?? ''} No call of the route will go to this provider, for any of its models.`,
      done: `The route ${route} now leaves out ${provider}.`,
      change: (seen) => withoutProvider(seen, provider),
    };
  });
}

function Offer({ route, step }: { route: Route; step: Step }): ReactNode {
  const outlook = step.change(route);
  if (typeof outlook === 'string') return <Text size="sm">{outlook}</Text>;
  return (
    <Group gap="xs" role="group" aria-label={step.name}>
      <Text size="sm" className="prose">
        {step.name}
      </Text>
      <FormDialog
        label={step.label}
        title={step.question}
        read={() => client.GET(ROUTE, byName(route.id))}
        send={(writer, _, seen) => {
          const body = step.change(seen);
          if (typeof body === 'string') throw new Error(body);
          return writer.PUT(ROUTE, { ...byName(route.id), body });
        }}
        done={step.done}
      >
        <Text size="sm">{step.effect}</Text>
      </FormDialog>
    </Group>
  );
}

function Offers({ name, model, steps }: { name: string; model: string | null; steps: Step[] }): ReactNode {
  return (
    <Loaded query={api.useQuery('get', ROUTE, byName(name))}>
      {(route) =>
        route.source === 'config' ? (
          <Text size="sm">The route {name} comes from the configuration file, so it can only be changed there.</Text>
        ) : route.models[0] !== model ? (
          <Text size="sm">
            This trial was held against {model}. The route now uses {route.models[0]}, so run a new one first.
          </Text>
        ) : (
          steps.map((step, at) => <Offer key={at} route={route} step={step} />)
        )
      }
    </Loaded>
  );
}

/** `findings` are the candidates', without the baseline. */
export function RouteActions({
  route,
  model,
  findings,
}: {
  route: string;
  model: string | null;
  findings: Finding[];
}): ReactNode {
  const isAdmin = useSession().may();
  const steps = stepsFrom(route, findings);
  if (steps.length === 0) return null;
  return (
    <Panel title="Change the route">
      {isAdmin ? (
        <Offers name={route} model={model} steps={steps} />
      ) : (
        <Text size="sm">Only an admin can change a route. Send one the address of this page.</Text>
      )}
    </Panel>
  );
}
