// What requests and responses often say. Stored rows name a word by its place, so add to the end, and never change one.
// prettier-ignore
export const COMMON_WORDS: readonly string[] = [
  '', 'OK', 'ok', '{}', 'user-agent', 'Hooklane', 'webhook-id', 'webhook-timestamp', 'webhook-signature', 'content-type',
  'application/json', 'hooklane-attempt', 'hooklane-event-type', 'hooklane-subscription-id', 'hooklane-queued-ms',
  'content-length', '0', '1', '2', '[hidden]', 'authorization', 'traceparent', 'svix-id', 'svix-timestamp',
  'svix-signature', 'date', 'server', 'connection', 'keep-alive', 'timeout=5', 'transfer-encoding', 'chunked', 'etag',
  'application/json; charset=utf-8', 'text/plain', 'text/plain; charset=utf-8', 'text/html', 'text/html; charset=utf-8',
  'text/html; charset=UTF-8', 'cache-control', 'no-cache', 'no-store', 'no-cache, private',
  'max-age=0, private, must-revalidate', 'public, max-age=0, must-revalidate', 'vary', 'Accept-Encoding', 'Origin', 'via',
  'set-cookie', 'expires', 'pragma', 'allow', 'alt-svc', 'h3=":443"; ma=86400', 'nginx', 'Apache', 'cloudflare', 'cf-ray',
  'cf-cache-status', 'DYNAMIC', 'nel', 'report-to', 'server-timing', 'x-powered-by', 'Express', 'x-request-id', 'x-runtime',
  'x-cache', 'x-amzn-requestid', 'x-amzn-trace-id', 'x-amz-apigw-id', 'apigw-requestid', 'x-cloud-trace-context',
  'Google Frontend', 'x-vercel-id', 'x-vercel-cache', 'x-matched-path', 'strict-transport-security', 'max-age=31536000',
  'max-age=31536000; includeSubDomains', 'max-age=63072000', 'x-content-type-options', 'nosniff', 'x-frame-options', 'DENY',
  'SAMEORIGIN', 'x-xss-protection', '1; mode=block', 'referrer-policy', 'strict-origin-when-cross-origin', 'same-origin',
  'content-security-policy', 'cross-origin-opener-policy', 'cross-origin-resource-policy',
  'x-permitted-cross-domain-policies', 'access-control-allow-origin', 'access-control-allow-credentials',
];
