import { MantineProvider } from '@mantine/core';
import { useColorScheme } from '@mantine/hooks';
import { type ReactNode, useMemo } from 'react';
import { DEFAULT_COLOR } from '../../../src/core/branding/palette.js';
import { useLinkLook } from '../session/link-look.js';
import { useBranding } from './branding.js';
import { colorVariables, embeddedTheme, theme } from './theme.js';

const nonce = document.querySelector<HTMLElement>('meta[name="style-nonce"]')?.nonce ?? '';
// Where the dialogs' scroll lock looks for it.
Object.assign(window, { __webpack_nonce__: nonce });

/** In the brand's colour, and as light or dark as the portal link asked. */
export function ThemeProvider({ children }: { children: ReactNode }): ReactNode {
  const { color } = useBranding();
  const look = useLinkLook();
  const system = useColorScheme(undefined, { getInitialValueInEffect: false });
  const variables = useMemo(() => colorVariables(color ?? DEFAULT_COLOR), [color]);
  return (
    <MantineProvider
      theme={look.embed ? embeddedTheme : theme}
      cssVariablesResolver={variables}
      defaultColorScheme="auto"
      forceColorScheme={look.theme === 'system' ? system : look.theme}
      getStyleNonce={() => nonce}
    >
      {children}
    </MantineProvider>
  );
}
