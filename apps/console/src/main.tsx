import '@mantine/core/styles.css';
import '@mantine/charts/styles.css';
import '@mantine/notifications/styles.css';
import './styles.css';
import { createTheme, MantineProvider } from '@mantine/core';
import { Notifications } from '@mantine/notifications';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { createBrowserRouter } from 'react-router';
import { RouterProvider } from 'react-router/dom';
import { queries, ROOT } from './api';
import { App } from './app';
import { returnToPage } from './return-page';

const styleNonce = document.querySelector<HTMLMetaElement>('meta[name=style-nonce]')?.content ?? '';
// The library that stops a page from scrolling behind a dialog looks for the nonce under this name.
Object.assign(globalThis, { __webpack_nonce__: styleNonce });

returnToPage();

const dialog = {
  defaultProps: { closeButtonProps: { 'aria-label': 'Close' } },
  styles: { title: { fontWeight: 600, overflowWrap: 'anywhere' } },
};
const theme = createTheme({
  primaryShade: 9,
  defaultRadius: 'md',
  respectReducedMotion: true,
  components: { Modal: dialog, Drawer: dialog },
});

// Only this kind of router can ask before a page is left.
const router = createBrowserRouter([{ path: '*', element: <App /> }], { basename: `${ROOT}/console` });

createRoot(document.getElementById('root') ?? document.body).render(
  <StrictMode>
    <MantineProvider theme={theme} defaultColorScheme="auto" getStyleNonce={() => styleNonce}>
      <Notifications limit={3} zIndex={500} style={{ pointerEvents: 'none' }} />
      <QueryClientProvider client={queries}>
        <RouterProvider router={router} />
      </QueryClientProvider>
    </MantineProvider>
  </StrictMode>,
);
