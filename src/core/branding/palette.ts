/** The colours that follow from a brand's colour in one theme, each as `#rrggbb`. */
export interface Palette {
  /** Buttons and ticked boxes. */
  fill: string;
  fillHover: string;
  /** Text on `fill`. */
  onFill: string;
  /** Links and other coloured text. */
  accent: string;
  /** A tint behind `accent`. */
  accentWash: string;
}

export type Theme = 'light' | 'dark';

export const DEFAULT_COLOR = '#4c51d6';

const WHITE = '#ffffff';
const BLACK = '#000000';

/** The portal's page, and the surface on it that gives coloured text the least contrast. */
export const SURFACES: Record<Theme, { page: string; panel: string }> = {
  light: { page: WHITE, panel: '#eceef2' },
  dark: { page: '#16181e', panel: '#2a2e38' },
};

// WCAG 2's level AA, for text and for the shapes of controls.
const TEXT_CONTRAST = 4.5;
const SHAPE_CONTRAST = 3;

export const isColor = (text: string): boolean => /^#([0-9a-f]{3}){1,2}$/i.test(text);

/** Keeps the colour as it is where it can be read, and otherwise darkens or lightens it no more than it must. */
export function paletteOf(color: string, theme: Theme): Palette {
  const { page, panel } = SURFACES[theme];
  const awayFromPage = theme === 'light' ? BLACK : WHITE;
  const visible = shift(color, awayFromPage, (each) => contrast(each, page) >= SHAPE_CONTRAST);
  // White text suits all but the light colours, and is worth a slightly darker button.
  const takesWhite = contrast(color, WHITE) >= SHAPE_CONTRAST;
  const fill = takesWhite ? shift(visible, BLACK, (each) => contrast(each, WHITE) >= TEXT_CONTRAST) : visible;
  const accentWash = mix(page, fill, theme === 'light' ? 0.1 : 0.18);
  return {
    fill,
    fillHover: mix(fill, takesWhite ? BLACK : WHITE, 0.12),
    onFill: takesWhite ? WHITE : BLACK,
    accent: shift(color, awayFromPage, (each) =>
      [panel, accentWash].every((on) => contrast(each, on) >= TEXT_CONTRAST),
    ),
    accentWash,
  };
}

/** WCAG 2's ratio, from 1 to 21. */
function contrast(one: string, other: string): number {
  const ratio = (luminance(one) + 0.05) / (luminance(other) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

function luminance(color: string): number {
  const [red = 0, green = 0, blue = 0] = channelsOf(color)
    .map((channel) => channel / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function shift(color: string, towards: string, isEnough: (color: string) => boolean): string {
  for (let percent = 0; percent < 100; percent++) {
    const shifted = mix(color, towards, percent / 100);
    if (isEnough(shifted)) return shifted;
  }
  return towards;
}

function mix(color: string, other: string, share: number): string {
  const target = channelsOf(other);
  const mixed = channelsOf(color).map((channel, index) => channel + ((target[index] ?? 0) - channel) * share);
  return `#${mixed.map((channel) => Math.round(channel).toString(16).padStart(2, '0')).join('')}`;
}

function channelsOf(color: string): number[] {
  const digits = color.length === 4 ? color.replace(/\w/g, '$&$&') : color;
  return [1, 3, 5].map((start) => parseInt(digits.slice(start, start + 2), 16));
}
