import { ActionIcon, Button, type ButtonProps, Code, CopyButton, Group, Stack, Text } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { IconX } from '@tabler/icons-react';
import { type MouseEvent, type ReactNode, useState } from 'react';
import { client, messageOf, ROOT } from '../api';
import { withTimes } from '../format';

export function showFailure(what: string, error: unknown): void {
  notifications.show({
    color: 'red',
    title: `${what} failed`,
    message: withTimes(messageOf(error)),
    withCloseButton: false,
    autoClose: 10_000,
  });
}

export const SMALL: ButtonProps = { size: 'compact-sm', variant: 'default', fw: 500, fz: 13 };

export function Actions({ children }: { children: ReactNode }): ReactNode {
  return (
    <Group gap={6} justify="flex-end" className="actions">
      {children}
    </Group>
  );
}

export function Remove({ what, onClick }: { what: string; onClick: () => void }): ReactNode {
  return (
    <ActionIcon variant="default" aria-label={`Remove ${what}`} data-once onClick={onClick}>
      <IconX size={14} />
    </ActionIcon>
  );
}

/** Fetched before it is saved, since a browser says nothing of why a link's download has failed. */
async function fetchFile(path: string): Promise<File> {
  const { data, response } = await client.GET(path as '/admin/v1/usage/export', { parseAs: 'blob' } as never);
  const disposition = response.headers.get('content-disposition') ?? '';
  const [, encoded] = /filename\*=UTF-8''([^;]+)/.exec(disposition) ?? [];
  const name = encoded ? decodeURIComponent(encoded) : (/filename="([^"]+)"/.exec(disposition)?.[1] ?? '');
  const content = data as unknown as Blob;
  return new File([content], name, { type: content.type });
}

function save(file: File): void {
  const link = document.createElement('a');
  link.download = file.name;
  link.href = URL.createObjectURL(file);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** `note` is shown on a click, for a file that must be made first. */
export function Download({
  path,
  note,
  makeFile = fetchFile,
  children,
}: {
  path: string;
  note?: string;
  makeFile?: (path: string) => Promise<File>;
  children: ReactNode;
}): ReactNode {
  const [isPending, setPending] = useState(false);
  const start = (event: MouseEvent): void => {
    event.preventDefault();
    if (isPending) return;
    setPending(true);
    if (note) notifications.show({ id: path, message: note, autoClose: false, withCloseButton: false });
    void makeFile(path)
      .then(save)
      .catch((error: unknown) => showFailure('The download', error))
      .finally(() => {
        setPending(false);
        notifications.hide(path);
      });
  };
  return (
    <Button {...SMALL} component="a" href={ROOT + path} download data-once loading={isPending} onClick={start}>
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
