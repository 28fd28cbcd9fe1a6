import { Group, SimpleGrid, Text, Textarea, TextInput } from '@mantine/core';
import { EventSourceParserStream } from 'eventsource-parser/stream';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { byId, client } from '../../api';
import { counted, usd } from '../../format';
import { Form, type Values } from '../../parts/actions';
import { Empty, Hint, Page, Panel } from '../../parts/layout';
import { ModelSelect } from '../../parts/model-inputs';
import { usePayer, useReaders } from '../../parts/payer';
import { JobDrawer, JobLink } from './job-drawer';

interface Chunk {
  model?: string;
  choices?: { delta?: { content?: string | null } }[];
  usage?: { total_tokens?: number; cost?: number | null };
  error?: { message: string };
}

type Answer = Pick<Chunk, 'model' | 'usage'> & { text: string; jobId: string };

export function Playground(): ReactNode {
  const [answer, setAnswer] = useState<Answer>();
  const payer = usePayer();
  const call = useRef<AbortController>(null);
  // Leaving the page hangs up, which cancels the job.
  useEffect(() => () => call.current?.abort(), []);

  const ask = async ({ model = '', prompt, tokens }: Values): Promise<void> => {
    call.current = new AbortController();
    setAnswer(undefined);
    const body = { model, messages: [{ role: 'user', content: prompt }], max_tokens: Number(tokens), stream: true };
    const { response } = await client.POST('/admin/v1/keys/{id}/chat', {
      ...byId(await payer.ensureKey()),
      body,
      parseAs: 'stream',
      signal: call.current.signal,
    });
    const events = response.body
      ?.pipeThrough(new TextDecoderStream())
      .pipeThrough(new EventSourceParserStream())
      .getReader();
    let soFar: Answer = { text: '', jobId: response.headers.get('x-sluice-job-id') ?? '' };
    for (let event; (event = (await events?.read())?.value);) {
      if (event.data === '[DONE]') return;
      const chunk = JSON.parse(event.data) as Chunk;
      if (chunk.error) throw new Error(chunk.error.message);
      soFar = {
        ...soFar,
        model: chunk.model,
        usage: chunk.usage,
        text: soFar.text + (chunk.choices?.[0]?.delta?.content ?? ''),
      };
      setAnswer(soFar);
    }
    throw new Error('The answer broke off.');
  };

  const { total_tokens: tokens, cost } = answer?.usage ?? {};
  return (
    <Page title="Playground" hint={`A real call, at a real cost. ${useReaders()}`}>
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        <Panel title="Ask">
          <Form submit="Send" run={ask}>
            {payer.field}
            <Group grow align="flex-start">
              <ModelSelect
                name="model"
                withRoutes
                output="text"
                keyId={payer.keyId}
                label="Route or model"
                required
                defaultValue="general"
              />
              <TextInput name="tokens" type="number" min={1} required label="Most tokens" defaultValue={500} />
            </Group>
            <Textarea name="prompt" label="Prompt" required rows={7} />
          </Form>
        </Panel>
        <Panel title="Answer" actions={answer && <JobLink id={answer.jobId} />}>
          {answer ? (
            <>
              <Text size="sm" className="prose" role="log" aria-label="Answer">
                {answer.text}
              </Text>
              <Hint>
                {[answer.model, tokens && counted(tokens, 'token'), cost && usd(cost)].filter(Boolean).join(' · ')}
              </Hint>
            </>
          ) : (
            <Empty>The answer will stream in here.</Empty>
          )}
        </Panel>
      </SimpleGrid>
      <JobDrawer />
    </Page>
  );
}
