import { randomBytes } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { type Received, Receiver } from './receiver.js';

/** An OAuth2 token endpoint for the client credentials grant. Like any `Receiver`, its `answer` can be replaced. */
export class OAuthServer extends Receiver {
  readonly clientId = 'hooklane client';
  readonly clientSecret = 's3cret:+/%&';
  readonly issued: string[] = [];
  /** In seconds. */
  expiresIn: number | string = 3600;
  tokenBytes = 16;
  credentialsIn: 'header' | 'form' = 'header';
  private readonly valid = new Set<string>();

  constructor() {
    super();
    this.answer = (request, response) => this.grant(request, response);
  }

  /** The `auth` of a subscription that takes its tokens from here. */
  get auth() {
    const { clientId, clientSecret } = this;
    return { type: 'oauth2' as const, tokenUrl: `${this.url}/token`, clientId, clientSecret };
  }

  /** An `answer` for a `Receiver` that wants a token from here. */
  readonly protect = (request: Received) => (this.valid.has(request.headers.authorization) ? 200 : 401);

  revokeAll() {
    this.valid.clear();
  }

  private grant(request: Received, response: ServerResponse) {
    const reply = (status: number, body: object) =>
      void response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    const form = new URLSearchParams(request.body);
    const basic = 'authorization' in request.headers ? atob(request.headers.authorization.replace('Basic ', '')) : '';
    const [id, secret] =
      this.credentialsIn === 'form'
        ? [form.get('client_id'), form.get('client_secret')]
        : basic.split(':').map((part) => new URLSearchParams(`v=${part}`).get('v'));
    if (id !== this.clientId || secret !== this.clientSecret) {
      reply(401, { error: 'invalid_client', error_description: `Wrong secret: ${String(secret)}` });
    } else if (request.method !== 'POST' || form.get('grant_type') !== 'client_credentials') {
      reply(400, { error: 'unsupported_grant_type' });
    } else {
      const token = randomBytes(this.tokenBytes).toString('hex');
      this.issued.push(token);
      this.valid.add(`Bearer ${token}`);
      reply(200, { access_token: token, token_type: 'Bearer', expires_in: this.expiresIn });
    }
  }
}
