import {
  colorsTuple,
  createTheme,
  type CSSVariablesResolver,
  defaultVariantColorsResolver,
  mergeThemeOverrides,
} from '@mantine/core';
import { DEFAULT_COLOR, type Palette, paletteOf } from '../../../src/core/branding/palette.js';

const field = { defaultProps: { inputWrapperOrder: ['label', 'input', 'error', 'description'] } };
const closable = { closeButtonProps: { 'aria-label': 'Close' }, overlayProps: { backgroundOpacity: 0.35 } };

export const theme = createTheme({
  primaryColor: 'brand',
  variantColorResolver: (input) => {
    const colors = defaultVariantColorsResolver(input);
    return input.variant === 'filled' && input.color === 'brand' ? { ...colors, color: 'var(--on-fill)' } : colors;
  },
  colors: {
    // Only its name matters: `colorVariables` sets what components read.
    brand: colorsTuple(DEFAULT_COLOR),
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

// A lock would swallow the wheel, and with it the host page's scrolling.
const unlocked = { defaultProps: { lockScroll: false } };

export const embeddedTheme = mergeThemeOverrides(theme, { components: { Modal: unlocked, Drawer: unlocked } });

// Mantine's own greys and reds fall short of WCAG AA on these backgrounds.
const readable = {
  '--mantine-color-dimmed': 'var(--muted)',
  '--mantine-color-placeholder': 'var(--muted)',
  '--mantine-color-error': 'var(--bad)',
  '--mantine-color-red-filled': '#c5283d',
  '--mantine-color-red-filled-hover': '#a91f32',
};

export function colorVariables(color: string): CSSVariablesResolver {
  return () => ({
    variables: {},
    light: { ...readable, ...brandVariables(paletteOf(color, 'light')), '--mantine-color-text': '#1c2030' },
    dark: { ...readable, ...brandVariables(paletteOf(color, 'dark')) },
  });
}

function brandVariables({ fill, fillHover, onFill, accent, accentWash }: Palette): Record<string, string> {
  return {
    '--accent': accent,
    '--accent-wash': accentWash,
    '--on-fill': onFill,
    '--mantine-primary-color-contrast': onFill,
    '--mantine-color-anchor': accent,
    '--mantine-color-brand-filled': fill,
    '--mantine-color-brand-filled-hover': fillHover,
    '--mantine-color-brand-text': accent,
    '--mantine-color-brand-outline': accent,
    '--mantine-color-brand-outline-hover': accentWash,
    '--mantine-color-brand-light': accentWash,
    '--mantine-color-brand-light-hover': accentWash,
    '--mantine-color-brand-light-color': accent,
  };
}
