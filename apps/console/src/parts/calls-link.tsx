import { Anchor, type AnchorProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Filters } from '../address';
import { withQuery } from '../api';

/** With an order, the list has the lines of batches too. */
export function callsOf(filter: Filters): string {
  return withQuery('/jobs', { ...filter, sort: 'cost' });
}

/** A figure that leads to the calls behind it. `figure` names the total on that page which equals it. */
export function CallsLink({
  filter,
  figure,
  children,
  ...props
}: AnchorProps & { filter: Filters; figure: string; children: ReactNode }): ReactNode {
  return (
    <Anchor
      component={Link}
      to={callsOf(filter)}
      inherit
      c="inherit"
      className="figure leads"
      data-figure={figure}
      {...props}
    >
      {children}
    </Anchor>
  );
}
