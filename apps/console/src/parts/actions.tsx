import { Button, type ButtonProps, Code, CopyButton, Group, Modal, Stack, Text } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { useMutation } from '@tanstack/react-query';
import { isValidElement, type MouseEvent, type ReactNode, type SubmitEvent, useState } from 'react';
import { client, messageOf, queries, ROOT } from '../api';
import { Problem } from './layout';

export type Values = Record<string, string | undefined>;

/** Makes a change, and then brings everything on the screen up to date. */
async function change<Result>(work: () => Promise<Result>): Promise<Result> {
  const result = await work();
  await queries.invalidateQueries();
  return result;
}

function showFailure(what: string, error: unknown): void {
  notifications.show({ color: 'red', title: `${what} failed`, message: messageOf(error), withCloseButton: false });
}

export const SMALL: ButtonProps = { size: 'compact-sm', variant: 'default', fw: 500, fz: 13 };

export function Actions({ children }: { children: ReactNode }): ReactNode {
  return (
    <Group gap={6} justify="flex-end" className="actions">
      {children}
    </Group>
  );
}

/** A button that acts at once. */
export function Action({
  label,
  run,
  primary,
}: {
  label: string;
  run: () => Promise<unknown>;
  primary?: boolean;
}): ReactNode {
  const { mutate, isPending } = useMutation({
    mutationFn: () => change(run),
    onError: (error) => showFailure(label, error),
  });
  return (
    <Button {...SMALL} {...(primary && { variant: 'filled' })} loading={isPending} onClick={() => mutate()}>
      {label}
    </Button>
  );
}

/** Fetched before it is saved, since a browser says nothing of why a link's download has failed. */
async function save(path: string): Promise<void> {
  const { data, response } = await client.GET(path as '/admin/v1/usage/export', { parseAs: 'blob' } as never);
  const disposition = response.headers.get('content-disposition') ?? '';
  const [, encoded] = /filename\*=UTF-8''([^;]+)/.exec(disposition) ?? [];
  const link = document.createElement('a');
  link.download = encoded ? decodeURIComponent(encoded) : (/filename="([^"]+)"/.exec(disposition)?.[1] ?? '');
  link.href = URL.createObjectURL(data as unknown as Blob);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** `note` is shown on a click, for a file that must be made first. */
export function Download({ path, note, children }: { path: string; note?: string; children: ReactNode }): ReactNode {
  const { mutate, isPending } = useMutation({
    mutationFn: () => save(path),
    onMutate: () => note && notifications.show({ id: path, message: note, autoClose: false, withCloseButton: false }),
    onError: (error) => showFailure('The download', error),
    onSettled: () => notifications.hide(path),
  });
  const start = (event: MouseEvent): void => {
    event.preventDefault();
    if (!isPending) mutate();
  };
  return (
    <Button {...SMALL} component="a" href={ROOT + path} download loading={isPending} onClick={start}>
      {children}
    </Button>
  );
}

export function Copy({ value, label = 'Copy' }: { value: string; label?: string }): ReactNode {
  return (
    <CopyButton value={value}>
      {({ copied, copy }) => (
        <Button {...SMALL} onClick={copy}>
          {copied ? 'Copied' : label}
        </Button>
      )}
    </CopyButton>
  );
}

/** A text to be copied, such as a secret. */
export function Copyable({ title, value }: { title: string; value: string }): ReactNode {
  return (
    <Stack gap={4}>
      <Group justify="space-between" gap="xs" wrap="nowrap">
        <Text size="sm" fw={500}>
          {title}
        </Text>
        <Copy value={value} />
      </Group>
      <Code block className="prose">
        {value}
      </Code>
    </Stack>
  );
}

export interface FormProps {
  submit: string;
  /** Gets the fields by name; an empty one is undefined. */
  run: (values: Values) => Promise<unknown>;
  /** Cannot be undone. */
  grave?: boolean;
  /** A second, quieter button. `run` is told its name as the field `button`. */
  also?: string;
  children?: ReactNode;
}

export function Form({ submit, run, grave, also, children }: FormProps): ReactNode {
  const { mutate, isPending, error, variables } = useMutation({
    mutationFn: (values: Values) => change(() => run(values)),
  });
  const onSubmit = (event: SubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    // React passes a dialog's events up to whatever form opened it.
    event.stopPropagation();
    const fields = [...new FormData(event.currentTarget, event.nativeEvent.submitter)];
    mutate(
      Object.fromEntries(
        fields.map(([name, value]) => [name, (typeof value === 'string' && value.trim()) || undefined]),
      ),
    );
  };
  return (
    <form onSubmit={onSubmit}>
      <Stack gap="sm">
        {children}
        {error && <Problem>{messageOf(error)}</Problem>}
        <Group justify="flex-end">
          {also && (
            <Button
              type="submit"
              name="button"
              value={also}
              variant="default"
              disabled={isPending}
              loading={isPending && variables.button === also}
            >
              {also}
            </Button>
          )}
          <Button
            type="submit"
            color={grave ? 'red' : undefined}
            disabled={isPending}
            loading={isPending && !variables.button}
          >
            {submit}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}

interface DialogProps {
  label: string;
  title: string;
  /** The page's main action. */
  primary?: boolean;
  wide?: boolean;
}

export function Dialog({
  label,
  title,
  primary,
  wide,
  children,
}: DialogProps & { children: (close: () => void) => ReactNode }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <Button {...(primary ? { size: 'sm' } : SMALL)} onClick={() => setOpen(true)}>
        {label}
      </Button>
      {isOpen && (
        <Modal opened onClose={close} title={title} size={wide ? 'lg' : 'md'}>
          {children(close)}
        </Modal>
      )}
    </>
  );
}

/** A button that asks first. If `run` gives a text or an element, that is a secret to be shown once. */
export function FormDialog({
  submit,
  run,
  grave,
  children,
  ...dialog
}: DialogProps & Partial<FormProps> & Pick<FormProps, 'run'>): ReactNode {
  return (
    <Dialog {...dialog}>
      {(close) => <DialogForm {...{ submit: submit ?? dialog.label, run, grave, children, close }} />}
    </Dialog>
  );
}

function DialogForm({ close, run, ...form }: FormProps & { close: () => void }): ReactNode {
  const [secret, setSecret] = useState<ReactNode>();
  const finish = (result: unknown): void => {
    if (typeof result === 'string')
      setSecret(<Copyable title="Copy it now. It will not be shown again." value={result} />);
    else if (isValidElement(result)) setSecret(result);
    else close();
  };
  if (secret === undefined) return <Form {...form} run={(values) => run(values).then(finish)} />;
  return (
    <Stack gap="sm">
      {secret}
      <Group justify="flex-end">
        <Button onClick={close}>Done</Button>
      </Group>
    </Stack>
  );
}
