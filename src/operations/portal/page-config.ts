import { escapeHtml } from '../../core/branding/escape-html.js';
import type { Branding } from '../../resources/branding/branding.schemas.js';

/** What the portal must know before it draws anything. portal/src/shell/page-config.ts reads it. */
export interface PageConfig {
  branding: Branding;
  frameAncestors: readonly string[];
  /** The server's time, since the browser's clock may be wrong. */
  now: number;
}

/** Writes the config, and the brand's title and icon, into the page, so that Hooklane's never show first. */
export function withConfig(page: string, config: PageConfig): string {
  const { name, logo } = config.branding;
  // Functions, because a `$` in a replacement string has a meaning of its own.
  const branded =
    name === null
      ? page
      : page
          .replace(/(?<=rel="icon" href=")[^"]*/, () => escapeHtml(logo ?? 'data:,'))
          .replace(/(?<=<title>)[^<]*/, () => escapeHtml(name));
  return branded.replace(/(?<=name="config" content=")[^"]*/, () => escapeHtml(JSON.stringify(config)));
}
