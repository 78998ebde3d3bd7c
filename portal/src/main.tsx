import '@fontsource-variable/inter/wght.css';
import '@mantine/core/styles.css';
import '@mantine/notifications/styles.css';
import './shell/styles.css';
import './embed/embedded.css';
import { Notifications } from '@mantine/notifications';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { queryClient } from './api/queries.js';
import { ROOT_URL } from './api/root.js';
import { AuthGate } from './session/auth-gate.js';
import { takeTokenFromAddress } from './session/token.js';
import { useEncodedLocation } from './shell/location.js';
import { ThemeProvider } from './shell/theme-provider.js';

takeTokenFromAddress();
// A link that is opened over the page changes only the fragment, and loads nothing.
addEventListener('hashchange', takeTokenFromAddress);

createRoot(document.getElementById('root') ?? document.body).render(
  <ThemeProvider>
    <QueryClientProvider client={queryClient}>
      <Router base={ROOT_URL.slice(location.origin.length)} hook={useEncodedLocation}>
        <AuthGate />
      </Router>
      <Notifications limit={3} />
    </QueryClientProvider>
  </ThemeProvider>,
);
