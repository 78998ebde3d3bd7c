import type { PortalTheme } from '../../../sdk/src/embed.js';
import { createStore, useStore } from '../shell/store.js';
import { readStored, writeStored } from './storage.js';

/** How the portal link asked the portal to look. */
interface LinkLook {
  embed: boolean;
  theme: PortalTheme | undefined;
}

const THEMES: PortalTheme[] = ['light', 'dark', 'system'];

const look = createStore(lookIn(readStored('sessionStorage', 'look') ?? ''));

export const useLinkLook = (): LinkLook => useStore(look);

export const isEmbedded = (): boolean => look.get().embed;

/** `fragment` is that of a link, without its `#`. */
export function takeLook(fragment: string): void {
  const { embed, theme } = lookIn(fragment);
  writeStored('sessionStorage', 'look', `embed=${embed}&theme=${theme ?? ''}`);
  look.set({ embed, theme });
}

export function changeTheme(theme: PortalTheme): void {
  if (THEMES.includes(theme)) takeLook(`embed=${isEmbedded()}&theme=${theme}`);
}

function lookIn(fragment: string): LinkLook {
  const fields = new URLSearchParams(fragment);
  const embed = fields.get('embed') === 'true';
  // Most pages stay light whatever the system prefers.
  return { embed, theme: THEMES.find((theme) => theme === fields.get('theme')) ?? (embed ? 'light' : undefined) };
}
