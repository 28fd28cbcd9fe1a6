import { Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../../api';
import { dateTime } from '../../format';
import { sayDone } from '../../forms/changes';
import { LongTextField } from '../../forms/fields';
import { Form } from '../../forms/form';
import type { Writer } from '../../forms/writing';
import { Hint } from '../../parts/layout';
import { useSession } from '../../session';
import { InputForm } from './input-form';
import type { JsonSchema } from './input-schema';
import { RUN } from './looks';

export type Wait = Schemas['StepContent']['waits'][number];

/** A yes or no, with at most a comment that may be left out. */
function isApproval({ properties = {}, required = [] }: JsonSchema): boolean {
  const { approved, comment, ...others } = properties;
  const isPlain =
    comment === undefined || (comment.type === 'string' && !comment.enum && !required.includes('comment'));
  return (
    approved?.type === 'boolean' &&
    isPlain &&
    Object.keys(others).length === 0 &&
    required.every((name) => name === 'approved')
  );
}

/** One question of a run, with its form for whoever may answer it. */
export function WaitForm({
  runId,
  step,
  wait: { index, round, message, schema: given, reviewers, expires_at: expiresAt },
  onGone,
}: {
  runId: string;
  step: string;
  wait: Wait;
  /** It has been answered, here or by someone else. */
  onGone: () => Promise<unknown>;
}): ReactNode {
  const { user, role } = useSession();
  const schema: JsonSchema = given ?? {};
  const isAsked = reviewers.length === 0 || (user !== null && reviewers.includes(user));
  const send = (writer: Writer, value: unknown): Promise<unknown> =>
    writer.POST(`${RUN}/steps/{name}/input`, {
      params: { path: { id: runId, name: step } },
      body: { value, index, round },
    });
  const finish = (sentence: string): void => {
    sayDone(sentence);
    void onGone();
  };
  const others = reviewers.filter((reviewer) => reviewer !== user).join(', ');
  return (
    <Stack gap="xs">
      <Text size="sm" className="prose">
        {message ?? 'This step needs input.'}
      </Text>
      <Hint>
        Open until {dateTime(expiresAt)}.{isAsked ? others && ` Also put to ${others}.` : ` It waits for ${others}.`}
        {!isAsked && role === 'admin' && ' As an admin, you can answer in their place.'}
      </Hint>
      {(isAsked || role === 'admin') &&
        (isApproval(schema) ? (
          <Form<{ comment: string }, boolean>
            submit="Approve"
            also="Refuse"
            initial={{ comment: '' }}
            send={async (writer, { comment }, isRefused) => {
              await send(writer, { approved: !isRefused, comment: comment || undefined });
              return isRefused;
            }}
            onDone={(isRefused) => finish(isRefused ? 'You have refused it.' : 'You have approved it.')}
            onStale={onGone}
          >
            {/* In a field of one line, Enter would approve. */}
            {schema.properties?.comment && <LongTextField name="comment" label="Comment" rows={2} />}
          </Form>
        ) : (
          <InputForm schema={schema} send={send} onStale={onGone} onDone={() => finish('The run has your answer.')} />
        ))}
    </Stack>
  );
}
