import { Button, type ButtonProps, Modal } from '@mantine/core';
import { createContext, type MouseEvent, type ReactNode, use, useEffect, useState } from 'react';
import { useLocation } from 'react-router';
import { SMALL } from '../parts/actions';
import { AskToDiscard, InDialog, lossIn } from './unsaved';

interface Opened {
  title: string;
  wide?: boolean;
  content: (close: () => void) => ReactNode;
  opener: HTMLElement;
}

const Dialogs = createContext<{ isOpen: boolean; open: (dialog: Opened) => void }>({
  isOpen: false,
  open: () => undefined,
});

/** The second click of a double click lands on whatever the first has put there. */
function isSecondClick({ detail }: MouseEvent): boolean {
  return detail > 1;
}

export function useIsDialogOpen(): boolean {
  return use(Dialogs).isOpen;
}

/** Holds the one dialog above all pages, so that it keeps what it was opened for when its row moves or goes. */
export function DialogHost({ children }: { children: ReactNode }): ReactNode {
  const [dialog, setDialog] = useState<Opened>();
  const [loss, setLoss] = useState<string>();
  const { pathname } = useLocation();
  useEffect(() => setDialog(undefined), [pathname]);
  const close = (): void => {
    setDialog(undefined);
    setLoss(undefined);
    const { opener } = dialog ?? {};
    setTimeout(() => (opener?.isConnected ? opener : document.querySelector<HTMLElement>('h1'))?.focus());
  };
  const askOrClose = (): void => (lossIn('dialog') === undefined ? close() : setLoss(lossIn('dialog')));
  const swallow = (event: MouseEvent): void => {
    if (
      !isSecondClick(event) ||
      !(event.target as Element).closest('.mantine-Overlay-root, .mantine-Modal-close, [data-once]')
    )
      return;
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    <Dialogs value={{ isOpen: dialog !== undefined, open: setDialog }}>
      <div onClickCapture={swallow}>
        {children}
        {dialog && (
          <Modal
            opened
            onClose={askOrClose}
            title={dialog.title}
            size={dialog.wide ? 'lg' : 'md'}
            zIndex={250}
            closeOnEscape={loss === undefined}
            trapFocus={loss === undefined}
            returnFocus={false}
          >
            <InDialog value>{dialog.content(close)}</InDialog>
          </Modal>
        )}
        {loss !== undefined && <AskToDiscard loss={loss} onStay={() => setLoss(undefined)} onDiscard={close} />}
      </div>
    </Dialogs>
  );
}

export interface DialogProps {
  label: string;
  title: string;
  /** The page's main action. */
  primary?: boolean;
  wide?: boolean;
  button?: ButtonProps & { 'aria-label'?: string };
}

export function Dialog({
  label,
  title,
  primary,
  wide,
  button,
  children,
}: DialogProps & { children: Opened['content'] }): ReactNode {
  const { open } = use(Dialogs);
  return (
    <Button
      {...(primary ? { size: 'sm' } : SMALL)}
      {...button}
      aria-haspopup="dialog"
      data-once
      onClick={(event) => open({ title, wide, content: children, opener: event.currentTarget })}
    >
      {label}
    </Button>
  );
}
