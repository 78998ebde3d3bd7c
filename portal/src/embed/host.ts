import type { HostMessage, PortalMessage } from '../../../sdk/src/embed.js';
import { isListedOrigin } from '../../../src/core/origins/listed-origin.js';
import { isEmbedded } from '../session/link-look.js';
import { pageConfig } from '../shell/page-config.js';

const SOURCE = 'hooklane';

const isListed = (origin: string): boolean => isListedOrigin(origin, pageConfig.frameAncestors);

// Some browsers do not say who the parent is. A message to another listed origin than the parent's is then dropped.
const parentOrigin =
  (location.ancestorOrigins as DOMStringList | undefined)?.[0] ??
  (document.referrer && new URL(document.referrer).origin);
const targets = isListed(parentOrigin)
  ? [parentOrigin]
  : pageConfig.frameAncestors.filter((origin) => !origin.includes('*'));

export const hasHost = (): boolean => isEmbedded() && parent !== window;

export function tellHost(message: PortalMessage): void {
  if (hasHost()) for (const origin of targets) parent.postMessage({ source: SOURCE, ...message }, origin);
}

/** Hears only the page that frames this one, and only if its origin is listed. Returns a function that stops. */
export function listenToHost(handler: (message: HostMessage) => void): () => void {
  const listener = ({ source, origin, data }: MessageEvent<(HostMessage & { source?: unknown }) | null>): void => {
    if (hasHost() && source === parent && isListed(origin) && data?.source === SOURCE) handler(data);
  };
  addEventListener('message', listener);
  return () => removeEventListener('message', listener);
}
