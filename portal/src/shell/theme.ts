import { createTheme, type CSSVariablesResolver } from '@mantine/core';

const field = { defaultProps: { inputWrapperOrder: ['label', 'input', 'error', 'description'] } };
const closable = { closeButtonProps: { 'aria-label': 'Close' }, overlayProps: { backgroundOpacity: 0.35 } };

export const theme = createTheme({
  primaryColor: 'brand',
  primaryShade: 6,
  colors: {
    brand: [
      '#eef0ff',
      '#dde0fc',
      '#bcc1f7',
      '#a9b0f7',
      '#9ba3f5',
      '#686fe3',
      '#4c51d6',
      '#4044bb',
      '#35389b',
      '#2b2e7c',
    ],
    dark: [
      '#e4e6ec',
      '#c3c7d1',
      '#9da3b1',
      '#6b7180',
      '#30343f',
      '#272b34',
      '#1e2129',
      '#16181e',
      '#121419',
      '#0d0e12',
    ],
  },
  fontFamily: '"Inter Variable", system-ui, sans-serif',
  fontSizes: { xs: '0.75rem', sm: '0.8125rem', md: '0.875rem', lg: '1rem', xl: '1.125rem' },
  headings: {
    fontWeight: '620',
    sizes: { h1: { fontSize: '1.375rem' }, h2: { fontSize: '0.9375rem' }, h3: { fontSize: '0.8125rem' } },
  },
  defaultRadius: 6,
  cursorType: 'pointer',
  respectReducedMotion: true,
  components: {
    Button: { defaultProps: { size: 'xs', fz: 'sm' } },
    InputWrapper: {
      ...field,
      styles: { description: { marginTop: 4 }, label: { marginBottom: 4 }, error: { marginTop: 4 } },
    },
    Modal: { defaultProps: closable, styles: { title: { fontWeight: 620, fontSize: '1rem' } } },
    Drawer: {
      defaultProps: { ...closable, position: 'right', size: 720 },
      styles: { title: { fontWeight: 620, fontSize: '1rem' } },
    },
  },
});

// Mantine's own greys and reds fall short of WCAG AA on these backgrounds.
const readable = {
  '--mantine-color-dimmed': 'var(--muted)',
  '--mantine-color-placeholder': 'var(--muted)',
  '--mantine-color-error': 'var(--bad)',
  '--mantine-color-red-filled': '#c5283d',
  '--mantine-color-red-filled-hover': '#a91f32',
};

export const colorVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: { ...readable, '--mantine-color-text': '#1c2030' },
  dark: readable,
});
