import { Button, Group, SimpleGrid, Stack, Text } from '@mantine/core';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { useAddress } from '../../address';
import { api, byName, type Schemas } from '../../api';
import { counted, textOf, usd } from '../../format';
import { LongTextField, NumberField } from '../../forms/fields';
import { Form } from '../../forms/form';
import { PickField } from '../../forms/picker-fields';
import type { Writer } from '../../forms/writing';
import { models, TEMPLATES } from '../../inputs/choices';
import { Picker } from '../../inputs/picker';
import { SMALL } from '../../parts/actions';
import { Empty, Hint, Loaded, Page, Panel } from '../../parts/layout';
import { usePayer, useReaders } from '../../parts/payer';
import { Said, textIn } from './conversation';
import { JobDrawer, JobLink } from './job-drawer';
import { type Answer, type Message, messagesOf, streamAnswer } from './playground-call';

type Template = Schemas['Template'];

interface Turn {
  sent: Message[];
  answer: Answer;
}

interface Values {
  payer: string;
  model: string;
  max_tokens: string;
  system: string;
  prompt: string;
  variables: Record<string, string | undefined>;
}

const ENDINGS: Record<string, string> = {
  length: 'The answer was cut off at the most tokens.',
  content_filter: "The answer was cut off by the provider's filter.",
  stopped: 'You stopped this answer. What was written may still be charged.',
};

function Exchange({ turn: { sent, answer } }: { turn: Turn }): ReactNode {
  const { total_tokens: tokens, cost } = answer.usage ?? {};
  const ending = ENDINGS[answer.ending ?? ''];
  return (
    <>
      {sent.map(({ role, content }, index) => (
        <Said key={index} role={role} text={textIn(content)} />
      ))}
      <Said role="assistant" text={answer.text}>
        {ending && (
          <Text size="xs" c="var(--warn)">
            {ending}
          </Text>
        )}
        <Group gap="xs" justify="space-between">
          <Hint>
            {[answer.model, tokens && counted(tokens, 'token'), cost && usd(cost)].filter(Boolean).join(' · ')}
          </Hint>
          {answer.jobId && <JobLink id={answer.jobId} />}
        </Group>
      </Said>
    </>
  );
}

function historyOf(turns: Turn[]): Message[] {
  return turns.flatMap(({ sent, answer }) => [
    ...sent,
    ...(answer.text === '' ? [] : [{ role: 'assistant', content: answer.text }]),
  ]);
}

function valuesFor({ model, max_tokens: tokens = 500 }: Template['body'] = {}): Values {
  const isNamed = typeof model === 'string' && !model.includes('{{');
  return {
    payer: '',
    model: isNamed ? model : 'general',
    max_tokens: textOf(tokens as number),
    system: '',
    prompt: '',
    variables: {},
  };
}

export function Playground(): ReactNode {
  const payer = usePayer();
  const { filters, filter } = useAddress();
  const { template: reference = '' } = filters;
  const query = api.useQuery('get', '/admin/v1/templates/{name}', byName(reference), { enabled: reference !== '' });
  const { data: template } = query;
  const [turns, setTurns] = useState<Turn[]>([]);
  const [current, setCurrent] = useState<Turn>();
  const call = useRef<AbortController>(null);
  useEffect(() => () => call.current?.abort(), []);
  const opensWithTemplate = reference !== '' && turns.length === 0;

  const ask = async (writer: Writer, values: Values): Promise<void> => {
    if (opensWithTemplate && !template) throw new Error('The template has not been read.');
    const variables = Object.fromEntries(template?.variables.map((name) => [name, values.variables[name] ?? '']) ?? []);
    const sent =
      opensWithTemplate && template ? messagesOf(template, variables) : [{ role: 'user', content: values.prompt }];
    const system = values.system === '' || template ? [] : [{ role: 'system', content: values.system }];
    const prompt =
      opensWithTemplate && template
        ? { template: `${template.id}@${template.version}`, variables }
        : { ...template?.body, messages: [...system, ...historyOf(turns), ...sent] };
    const body = { ...prompt, model: values.model, max_tokens: Number(values.max_tokens) };
    const { signal } = (call.current = new AbortController());
    const show = (answer: Answer): void => setCurrent({ sent, answer });
    try {
      const keyId = await payer.keyOf(writer, values.payer);
      show({ text: '' });
      setTurns([...turns, { sent, answer: await streamAnswer(writer, keyId, body, signal, show) }]);
    } finally {
      setCurrent(undefined);
    }
  };

  const stop = current && (
    <Button variant="default" onClick={() => call.current?.abort()}>
      Stop
    </Button>
  );
  const restart = turns.length > 0 && !current && (
    <Button {...SMALL} onClick={() => setTurns([])}>
      New conversation
    </Button>
  );
  const all = current ? [...turns, current] : turns;
  return (
    <Page title="Playground" hint={`Real calls, at a real cost. ${useReaders()}`}>
      <SimpleGrid cols={{ base: 1, md: 2 }} style={{ alignItems: 'start' }}>
        <Panel title="Ask">
          <Picker
            label="Template"
            placeholder="None"
            source={TEMPLATES}
            onLeaving="drop"
            readOnly={all.length > 0}
            description={all.length > 0 && 'Begin a new conversation to change it.'}
            value={reference}
            onChange={(name) => filter({ template: name })}
          />
          {reference !== '' && <Loaded query={query}>{() => null}</Loaded>}
          <Form
            submit="Send"
            initial={valuesFor(template?.body)}
            isUnsaved={({ prompt }) => prompt !== '' || all.length > 0}
            empties="prompt"
            buttons={stop}
            send={ask}
          >
            {(values) => (
              <>
                {payer.choice && <PickField name="payer" {...payer.choice} />}
                <Group grow align="flex-start">
                  <PickField
                    name="model"
                    label="Route or model"
                    source={models({ withRoutes: true, output: 'text', keyId: values.payer || payer.usualId })}
                    required
                  />
                  <NumberField name="max_tokens" label="Most tokens" required />
                </Group>
                {reference === '' && <LongTextField name="system" label="System prompt" rows={2} />}
                {opensWithTemplate ? (
                  template?.variables.map((name) => (
                    <LongTextField key={name} name={`variables.${name}`} label={name} required rows={2} />
                  ))
                ) : (
                  <LongTextField name="prompt" label="Prompt" required rows={5} />
                )}
              </>
            )}
          </Form>
        </Panel>
        <Panel title="Conversation" actions={restart}>
          <Stack gap="xs" role="log" aria-label="Conversation">
            {all.map((turn, index) => (
              <Exchange key={index} turn={turn} />
            ))}
          </Stack>
          {all.length === 0 && <Empty>The answer will stream in here.</Empty>}
        </Panel>
      </SimpleGrid>
      <JobDrawer />
    </Page>
  );
}
