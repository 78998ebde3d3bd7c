import { useSyncExternalStore } from 'react';
import { writeStored, readStored } from './storage.js';

export interface SignInRefusal {
  code: string;
  message: string;
}

interface Credentials {
  token: string | null;
  /** Why the server ended the last session. */
  refusal?: SignInRefusal;
}

let credentials: Credentials = { token: readStored('sessionStorage', 'token') ?? readStored('localStorage', 'token') };
const listeners = new Set<() => void>();

function change(next: Credentials): void {
  credentials = next;
  for (const listener of listeners) listener();
}

export function onCredentialsChange(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useCredentials = (): Credentials => useSyncExternalStore(onCredentialsChange, () => credentials);

export const currentToken = (): string | null => credentials.token;

/** The token lasts as long as the tab, unless it is to be remembered. */
export function signIn(token: string, remember = false): void {
  writeStored('sessionStorage', 'token', token);
  if (remember) writeStored('localStorage', 'token', token);
  change({ token });
}

export function signOut(refusal?: SignInRefusal): void {
  writeStored('sessionStorage', 'token', null);
  if (readStored('localStorage', 'token') === credentials.token) writeStored('localStorage', 'token', null);
  change({ token: null, refusal });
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
  history.replaceState(null, '', location.pathname + location.search);
  if (token !== '') signIn(token);
}
