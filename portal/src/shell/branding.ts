import type { Branding } from '../api/types.js';
import ownLogo from './logo.svg';
import { pageConfig } from './page-config.js';
import { createStore, useStore } from './store.js';

const branding = createStore(pageConfig.branding);

export const useBranding = (): Branding => useStore(branding);

/** The name to use in any text that a customer may read. */
export const useProductName = (): string => useBranding().name ?? 'Hooklane';

/** A brand without a logo has none, and not Hooklane's. */
export const logoOf = ({ name, logo }: Pick<Branding, 'name' | 'logo'>): string | null =>
  name === null ? ownLogo : logo;

/** Shows a change without a reload. */
export function applyBranding(next: Branding): void {
  branding.set(next);
  document.querySelector('link[rel="icon"]')?.setAttribute('href', logoOf(next) ?? 'data:,');
}
