import { createStore, useStore } from '../shell/store.js';
import { isEmbedded, takeLook } from './link-look.js';
import { writeStored, readStored } from './storage.js';

export interface SignInRefusal {
  code: string;
  message: string;
  returnUrl?: string | undefined;
}

interface Credentials {
  token: string | null;
  /** Counts sign-ins. A renewed token continues the session, and keeps what is on the page. */
  session: number;
  /** Why the server has stopped taking the token. */
  refusal?: SignInRefusal;
}

export const credentials = createStore<Credentials>({
  token: readStored('sessionStorage', 'token') ?? readStored('localStorage', 'token'),
  session: 0,
});

export const useCredentials = (): Credentials => useStore(credentials);

export const currentToken = (): string | null => credentials.get().token;

/** The token lasts as long as the tab, unless it is to be remembered. */
export function signIn(token: string, remember = false): void {
  writeStored('sessionStorage', 'token', token);
  if (remember) writeStored('localStorage', 'token', token);
  credentials.set({ token, session: credentials.get().session + 1 });
}

/** For a new token of the same role and tenants. */
export function continueWith(token: string): void {
  writeStored('sessionStorage', 'token', token);
  credentials.set({ token, session: credentials.get().session });
}

export function signOut(refusal?: SignInRefusal): void {
  writeStored('sessionStorage', 'token', null);
  forgetOnDevice();
  credentials.set({ token: null, session: credentials.get().session + 1, refusal });
}

/** After a 401. A link's token is kept, so that even a reload leads back to the application and not to the sign-in form. */
export function refuse(refusal: SignInRefusal): void {
  forgetOnDevice();
  if (!isEmbedded() && !currentToken()?.startsWith('hl_link_')) signOut(refusal);
  else if (!credentials.get().refusal) credentials.set({ ...credentials.get(), refusal });
}

function forgetOnDevice(): void {
  if (readStored('localStorage', 'token') === currentToken()) writeStored('localStorage', 'token', null);
}

/** The token in a link's fragment. A `+` is a plus, as an admin key may hold one. */
export function tokenIn(link: string): string | undefined {
  const encoded = /#(?:.*&)?token=([^&]*)/.exec(link)?.[1];
  try {
    return encoded && decodeURIComponent(encoded);
  } catch {
    return encoded;
  }
}

export function takeTokenFromAddress(): void {
  const token = tokenIn(location.hash);
  if (token === undefined) return;
  takeLook(location.hash.slice(1));
  history.replaceState(null, '', location.pathname + location.search);
  if (token !== '') signIn(token);
}
