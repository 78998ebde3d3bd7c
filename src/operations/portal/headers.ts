type Headers = Record<string, string>;

const ALWAYS: Headers = { 'x-content-type-options': 'nosniff', 'referrer-policy': 'no-referrer' };

/** The nonce admits the style elements that the component library makes. It admits no script. */
export function pageHeaders(nonce: string, frameAncestors: readonly string[]): Headers {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "font-src 'self'",
    // The brand's logo is a data URL.
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    `frame-ancestors ${frameAncestors.length > 0 ? frameAncestors.join(' ') : "'none'"}`,
  ];
  return {
    ...ALWAYS,
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': policy.join('; '),
    'cache-control': 'no-store',
  };
}

export function assetHeaders(type: string, gzipped: boolean): Headers {
  return {
    ...ALWAYS,
    'content-type': type,
    'cache-control': 'public, max-age=31536000, immutable',
    vary: 'accept-encoding',
    ...(gzipped && { 'content-encoding': 'gzip' }),
  };
}

export function acceptsGzip(acceptEncoding = ''): boolean {
  return acceptEncoding.split(',').some((entry) => /^\s*gzip\s*(;\s*q=(1|0\.0*[1-9]).*)?$/i.test(entry));
}
