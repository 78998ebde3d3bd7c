interface IncomingRequest {
  method?: string | undefined;
  url?: string | undefined;
}

interface NodeResponse {
  writeHead(status: number, headers: Record<string, string>): unknown;
  end(body: string): unknown;
}

// The answer repeats a stranger's text, which no browser may take for a page.
const HEADERS = { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' };

/** The answer to Hooklane's challenge, or undefined if the request is something else. */
export function answerChallenge(request: IncomingRequest): Response | undefined;
/** For Node's `http` and Express: answers Hooklane's challenge, and returns whether the request was one. */
export function answerChallenge(request: IncomingRequest, response: NodeResponse): boolean;
export function answerChallenge(request: IncomingRequest, response?: NodeResponse): Response | boolean | undefined {
  const query = request.method === 'GET' ? /\?([^#]*)/.exec(request.url ?? '')?.[1] : undefined;
  const challenge = new URLSearchParams(query).getAll('challenge').at(-1);
  if (!response) return challenge ? new Response(challenge, { headers: HEADERS }) : undefined;
  if (!challenge) return false;
  response.writeHead(200, HEADERS);
  response.end(challenge);
  return true;
}
