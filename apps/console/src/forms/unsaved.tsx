import { Button, Group, Modal, Text } from '@mantine/core';
import { createContext, type ReactNode, use, useEffect } from 'react';
import { useBlocker } from 'react-router';

/** What would be lost, in a sentence, and whether it is in the dialog. */
const losses = new Set<{ sentence: string; isInDialog: boolean }>();

export const InDialog = createContext(false);

/** While there is a sentence, closing the dialog or leaving the page asks first. */
export function useUnsaved(sentence: string | false): void {
  const isInDialog = use(InDialog);
  useEffect(() => {
    if (!sentence) return;
    const loss = { sentence, isInDialog };
    losses.add(loss);
    return () => void losses.delete(loss);
  }, [sentence, isInDialog]);
}

export function lossIn(place: 'dialog' | 'page'): string | undefined {
  return [...losses].find(({ isInDialog }) => isInDialog || place === 'page')?.sentence;
}

/** For a page that is left on purpose. */
export function forgetUnsaved(): void {
  losses.clear();
}

export function leaveTo(address: string): void {
  forgetUnsaved();
  if (address === location.href) location.reload();
  else location.assign(address);
}

export function AskToDiscard({
  loss,
  onStay,
  onDiscard,
}: {
  loss: string;
  onStay: () => void;
  onDiscard: () => void;
}): ReactNode {
  return (
    <Modal
      opened
      onClose={onStay}
      closeOnClickOutside={false}
      withCloseButton={false}
      title="Discard this?"
      size="sm"
      zIndex={400}
      centered
    >
      <Text size="sm">{loss}</Text>
      <Group justify="flex-end" mt="md">
        <Button variant="default" onClick={onDiscard}>
          Discard
        </Button>
        <Button onClick={onStay} data-autofocus>
          Keep it
        </Button>
      </Group>
    </Modal>
  );
}

export function LeavingGuard(): ReactNode {
  const blocker = useBlocker(
    ({ currentLocation, nextLocation }) =>
      currentLocation.pathname !== nextLocation.pathname && lossIn('page') !== undefined,
  );
  useEffect(() => {
    const ask = (event: Event): void => {
      if (lossIn('page') !== undefined) event.preventDefault();
    };
    addEventListener('beforeunload', ask);
    return () => removeEventListener('beforeunload', ask);
  }, []);
  return (
    blocker.state === 'blocked' && (
      <AskToDiscard loss={lossIn('page') ?? ''} onStay={blocker.reset} onDiscard={blocker.proceed} />
    )
  );
}
