import '@fontsource-variable/inter/wght.css';
import '@mantine/core/styles.css';
import '@mantine/notifications/styles.css';
import './shell/styles.css';
import { MantineProvider } from '@mantine/core';
import { Notifications } from '@mantine/notifications';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { queryClient } from './api/queries.js';
import { ROOT_URL } from './api/root.js';
import { AuthGate } from './session/auth-gate.js';
import { takeTokenFromAddress } from './session/token.js';
import { useEncodedLocation } from './shell/location.js';
import { colorVariables, theme } from './shell/theme.js';

takeTokenFromAddress();
// A link that is opened over the page changes only the fragment, and loads nothing.
addEventListener('hashchange', takeTokenFromAddress);

const nonce = document.querySelector<HTMLElement>('meta[name="style-nonce"]')?.nonce ?? '';
// Where the dialogs' scroll lock looks for it.
Object.assign(window, { __webpack_nonce__: nonce });

createRoot(document.getElementById('root') ?? document.body).render(
  <MantineProvider
    theme={theme}
    cssVariablesResolver={colorVariables}
    defaultColorScheme="auto"
    getStyleNonce={() => nonce}
  >
    <QueryClientProvider client={queryClient}>
      <Router base={ROOT_URL.slice(location.origin.length)} hook={useEncodedLocation}>
        <AuthGate />
      </Router>
      <Notifications limit={3} />
    </QueryClientProvider>
  </MantineProvider>,
);
