import { Button, Group, Stack, Text } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useId, useState } from 'react';
import type { FieldValues } from 'react-hook-form';
import { ApiFailure, ONCE } from '../api';
import { showFailure, SMALL } from '../parts/actions';
import { Loaded } from '../parts/layout';
import { Dialog, type DialogProps } from './dialog';
import { Form } from './form';
import { useUnsaved } from './unsaved';
import { type Condition, IF_NEW, useWriting, type Writer } from './writing';

/** What a change has done, in a sentence. */
type Done<Result, Values> = string | ((result: Result, values: Values) => string);

export function sayDone(message: string): void {
  notifications.show({ message, color: 'green', role: 'status', withCloseButton: false });
}

/** A button that acts at once. */
export function Action<Result>({
  label,
  send,
  done,
}: {
  label: string;
  send: (api: Writer) => Promise<Result>;
  done: Done<Result, undefined>;
}): ReactNode {
  const { write, isPending } = useWriting(label);
  const act = (): void =>
    void write(send).then(
      (made) => made && sayDone(typeof done === 'string' ? done : done(made.result, undefined)),
      (error: unknown) => showFailure(label, error),
    );
  return (
    <Button {...SMALL} data-once aria-disabled={isPending} data-disabled={isPending || undefined} onClick={act}>
      {label}
    </Button>
  );
}

type Read<Seen> = Promise<{ data?: Seen; response?: Response }>;

/** For a dialog that makes the thing if it is not there yet. */
export async function orMissing<Seen>(read: Read<Seen>): Read<Seen | null> {
  try {
    return await read;
  } catch (error) {
    if (error instanceof ApiFailure && error.status === 404) return { data: null };
    throw error;
  }
}

interface ChangeProps<Seen, Values, Result> {
  /** Reads what is to be changed, as the dialog opens. The change is refused if that has changed since. */
  read?: () => Read<Seen>;
  /** With no `read`: it is refused if the name is taken. */
  isNew?: boolean;
  initial?: (seen: Seen) => Values;
  submit?: string;
  grave?: boolean;
  send: (api: Writer, values: Values, seen: Seen) => Promise<Result>;
  done: Done<Result, Values>;
  /** Shows what the answer holds only once, such as a secret. */
  shows?: (result: Result) => ReactNode;
  children?: ReactNode | ((seen: Seen, values: Values) => ReactNode);
}

function warningsIn(result: unknown): string[] {
  return (result as { data?: { warnings?: string[] } } | undefined)?.data?.warnings ?? [];
}

/** What stays on the screen after a change. */
export function Outcome({
  isOnce,
  close,
  children,
}: {
  isOnce: boolean;
  close: () => void;
  children: ReactNode;
}): ReactNode {
  useUnsaved(isOnce && 'This is shown only now. Have you copied it?');
  return (
    <Stack gap="sm">
      {children}
      <Group justify="flex-end">
        <Button autoFocus data-once onClick={close}>
          Done
        </Button>
      </Group>
    </Stack>
  );
}

function Change<Seen, Values extends FieldValues, Result>({
  close,
  read,
  shows,
  done,
  ...form
}: ChangeProps<Seen, Values, Result> & { submit: string; close: () => void }): ReactNode {
  const query = useQuery({
    queryKey: ['seen', useId()],
    queryFn: async (): Promise<{ seen: Seen; condition?: Condition }> => {
      const { data, response } = (await read?.()) ?? {};
      const etag = response?.headers.get('etag');
      return {
        seen: data as Seen,
        condition: etag ? { 'if-match': etag } : data === null || form.isNew ? IF_NEW : undefined,
      };
    },
    ...ONCE,
    gcTime: 0,
  });
  const [made, setMade] = useState<{ result: Result; sentence: string }>();
  const finish = (result: Result, values: Values): void => {
    const sentence = typeof done === 'string' ? done : done(result, values);
    if (shows ?? warningsIn(result).length > 0) setMade({ result, sentence });
    else {
      sayDone(sentence);
      close();
    }
  };
  if (made)
    return (
      <Outcome isOnce={shows !== undefined} close={close}>
        <Text size="sm" role="status" className="prose">
          {made.sentence}
        </Text>
        {warningsIn(made.result).map((warning) => (
          <Text key={warning} size="sm" c="var(--warn)" role="alert" className="prose">
            {warning}
          </Text>
        ))}
        {shows?.(made.result)}
      </Outcome>
    );
  return (
    <Loaded query={query}>
      {({ seen, condition }) => (
        <Form<Values, Result>
          submit={form.submit}
          grave={form.grave}
          initial={form.initial?.(seen) ?? ({} as Values)}
          condition={condition}
          send={(api, values) => form.send(api, values, seen)}
          onDone={finish}
          onStale={read && query.refetch}
        >
          {(values) => (typeof form.children === 'function' ? form.children(seen, values) : form.children)}
        </Form>
      )}
    </Loaded>
  );
}

/** A button that opens a form, or asks first. */
export function FormDialog<Seen, Values extends FieldValues, Result>({
  label,
  title,
  primary,
  wide,
  button,
  submit = label,
  ...change
}: DialogProps & ChangeProps<Seen, Values, Result>): ReactNode {
  return (
    <Dialog {...{ label, title, primary, wide, button }}>
      {(close) => <Change {...change} submit={submit} close={close} />}
    </Dialog>
  );
}
