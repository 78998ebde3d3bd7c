import { credentials } from '../session/token.js';
import { hasHost, tellHost } from './host.js';

// Time for the host to ask its back end, and to try once more. A token that comes later still brings the page back.
const RENEWAL_WAIT = 10_000;

/** The wait for the successor of a token, which all its refused requests share. */
let renewal: { token: string | null; over: Promise<void> } | undefined;

/** Sends with the token of the moment. A request that is refused has done nothing, so it is sent again with the next. */
export async function renewingFetch(url: string, init: RequestInit): Promise<Response> {
  const { token, session } = credentials.get();
  const response = await fetchWith(token, url, init);
  if (response.status !== 401 || !hasHost()) return response;
  if (credentials.get().token === token) await successorOf(token);
  const next = credentials.get();
  return next.session === session && next.token !== token ? fetchWith(next.token, url, init) : response;
}

function fetchWith(token: string | null, url: string, init: RequestInit): Promise<Response> {
  const headers = new Headers(init.headers);
  headers.set('authorization', `Bearer ${token ?? ''}`);
  return fetch(url, { ...init, headers });
}

function successorOf(token: string | null): Promise<void> {
  if (renewal?.token === token) return renewal.over;
  const over = new Promise<void>((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      unsubscribe();
      resolve();
    };
    const timer = setTimeout(end, RENEWAL_WAIT);
    const unsubscribe = credentials.subscribe(end);
  });
  renewal = { token, over };
  tellHost({ type: 'expired' });
  return over;
}
