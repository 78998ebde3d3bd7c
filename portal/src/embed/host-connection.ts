import { useEffect } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { Transport } from '../../../sdk/src/transport.js';
import { queryClient, queryKeyOf, useGet } from '../api/queries.js';
import { ROOT_URL } from '../api/root.js';
import type { Me } from '../api/types.js';
import { changeTheme } from '../session/link-look.js';
import { continueWith, signIn } from '../session/token.js';
import { serverNow } from '../shell/page-config.js';
import { fitFrame } from './frame-layout.js';
import { listenToHost, tellHost } from './host.js';

// Enough for a host whose tab is in the background, where timers run late.
const WARNING = 60_000;
// The clocks agree only to within the time that the page took to arrive.
const CLOCK_MARGIN = 1000;
// Browsers run a timer of over 24 days at once. A JWT may last that long, and a page does not.
const LONGEST_TIMER = 2 ** 31 - 1;

/** Keeps an embedded portal in touch with the page around it. */
export function HostConnection(): null {
  useEffect(fitFrame, []);
  useEffect(() => {
    const stop = listenToHost((message) => {
      if (message.type === 'theme') changeTheme(message.theme);
      // One that does not work changes nothing, and the host hears no `renewed`.
      if (message.type === 'token') takeToken(message.token).catch(() => undefined);
    });
    tellHost({ type: 'ready' });
    return stop;
  }, []);
  return null;
}

/** Tells the host before the session's token expires. */
export function ExpiryWatch(): null {
  const { data, refetch } = useGet('getMe');
  const expiresAt = data?.expiresAt;
  useEffect(() => {
    const left = expiresAt ? Date.parse(expiresAt) - serverNow() : Infinity;
    if (!expiresAt || left + CLOCK_MARGIN > LONGEST_TIMER) return undefined;
    const timers = [
      // Never at once, or a host that hands back the same short link would be asked without end.
      setTimeout(() => tellHost({ type: 'expiring', expiresAt }), Math.max(left - WARNING, left / 2, CLOCK_MARGIN)),
      // The server's refusal is what tells the host `expired`.
      setTimeout(() => void refetch(), left + CLOCK_MARGIN),
    ];
    return () => timers.forEach(clearTimeout);
  }, [expiresAt, refetch]);
  return null;
}

async function takeToken(token: string): Promise<void> {
  const next = await new Transport({ url: ROOT_URL, apiKey: token, maxRetries: 0 }).call('getMe', { options: {} });
  const last = queryClient.getQueryData<Me>(queryKeyOf('getMe'));
  if (!last || accessOf(last) === accessOf(next)) {
    continueWith(token);
    queryClient.setQueryData(queryKeyOf('getMe'), next);
  } else {
    // The host's user has changed accounts, and must not see or submit what belongs to the last one.
    navigate(`${ROOT_URL}/`, { replace: true });
    signIn(token);
  }
  tellHost({ type: 'renewed' });
}

const accessOf = ({ role, tenants }: Me): string => JSON.stringify([role, tenants]);
