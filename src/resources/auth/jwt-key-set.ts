import { unescape } from 'node:querystring';
import { createLocalJWKSet, createRemoteJWKSet, customFetch, type JSONWebKeySet, type JWTVerifyGetKey } from 'jose';
import { minutes, seconds } from '../../core/time/duration.js';

// An unknown key id fetches the set again, at most this often: a new key works at once, and junk floods nobody.
const FETCH_INTERVAL = seconds(2);

/**
 * The keys at a JWKS URL. The operator chose it, and it is often on a private network, so the guard on subscribers'
 * URLs does not apply.
 */
export function remoteKeys(url: URL): JWTVerifyGetKey {
  const login = Buffer.from(unescape(`${url.username}:${url.password}`)).toString('base64');
  return createRemoteJWKSet(new URL(url.origin + url.pathname + url.search), {
    cacheMaxAge: minutes(10),
    cooldownDuration: FETCH_INTERVAL,
    timeoutDuration: seconds(5),
    headers: url.username === '' && url.password === '' ? {} : { authorization: `Basic ${login}` },
    [customFetch]: rememberingFailure(),
  });
}

/** jose pauses only after a fetch that worked, so every token would call an issuer that is failing. */
function rememberingFailure(): (url: string, options: RequestInit) => Promise<Response> {
  let failure: { error: unknown; until: number } | undefined;
  return async (url, options) => {
    if (failure && performance.now() < failure.until) throw failure.error;
    try {
      return Response.json(await fetchKeySet(url, options));
    } catch (error) {
      failure = { error, until: performance.now() + FETCH_INTERVAL };
      throw error;
    }
  };
}

async function fetchKeySet(url: string, options: RequestInit): Promise<JSONWebKeySet> {
  const response = await fetch(url, options);
  const text = await response.text();
  if (response.status !== 200) throw new Error(`The JWKS URL answered ${response.status}`);
  return createLocalJWKSet(JSON.parse(text) as JSONWebKeySet).jwks();
}
