import { Drawer } from '@mantine/core';
import type { ReactNode } from 'react';
import { useAddress } from '../address';
import { useIsDialogOpen } from '../forms/dialog';

/** Open while the address has `name`. `also` are the parameters that go with it. */
export function AddressedDrawer({
  name,
  also = [],
  title,
  children,
}: {
  name: string;
  also?: string[];
  title: string;
  children: (value: string) => ReactNode;
}): ReactNode {
  const { filters, hide } = useAddress();
  const isOnTop = !useIsDialogOpen();
  const value = filters[name] ?? '';
  return (
    <Drawer
      opened={value !== ''}
      onClose={() => hide(name, ...also)}
      position="right"
      size="xl"
      title={title}
      closeOnEscape={isOnTop}
      trapFocus={isOnTop}
    >
      {value !== '' && children(value)}
    </Drawer>
  );
}
