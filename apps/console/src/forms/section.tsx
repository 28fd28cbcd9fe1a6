import { Button, Stack } from '@mantine/core';
import { IconChevronDown, IconChevronRight } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { flushSync } from 'react-dom';
import { REVEAL } from './form';

/** Part of a long form. Closed, its fields are still checked and saved, and a fault in one opens it. */
export function Section({
  title,
  startsOpen = false,
  children,
}: {
  title: string;
  startsOpen?: boolean;
  children: ReactNode;
}): ReactNode {
  const [isOpen, setOpen] = useState(startsOpen);
  const listen = (element: HTMLElement | null): (() => void) => {
    const open = (): void => flushSync(() => setOpen(true));
    element?.addEventListener(REVEAL, open);
    return () => element?.removeEventListener(REVEAL, open);
  };
  const Chevron = isOpen ? IconChevronDown : IconChevronRight;
  return (
    <div ref={listen}>
      <Button
        fullWidth
        variant="default"
        justify="flex-start"
        fw={500}
        leftSection={<Chevron size={16} />}
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        {title}
      </Button>
      <div hidden={!isOpen}>
        <Stack gap="xs" py="sm">
          {children}
        </Stack>
      </div>
    </div>
  );
}
