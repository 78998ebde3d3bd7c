import { hash, randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { config } from '../config.js';
import { Database } from '../database.js';
import type { Account } from './accounts.service.js';

const LIFETIME_SECONDS = 7 * 24 * 3600;
// Lax, so that the link in an email arrives signed in.
const COOKIE = `Path=/; HttpOnly; SameSite=Lax${config.APP_URL.startsWith('https:') ? '; Secure' : ''}`;

/** A session is a random token in a cookie. Only its hash is stored. */
@Injectable()
export class SessionsService {
  constructor(private readonly database: Database) {}

  async start(accountId: string, reply: FastifyReply): Promise<void> {
    const token = randomBytes(32).toString('hex');
    await this.database.query('INSERT INTO sessions VALUES ($1, $2, now() + make_interval(secs => $3))', [
      hash('sha256', token),
      accountId,
      LIFETIME_SECONDS,
    ]);
    reply.header('set-cookie', `session=${token}; Max-Age=${LIFETIME_SECONDS}; ${COOKIE}`);
  }

  async accountOf(request: FastifyRequest): Promise<Account | undefined> {
    const [account] = await this.database.query<Account>(
      `SELECT id, company, email FROM sessions JOIN accounts ON id = account_id
       WHERE token_hash = $1 AND expires_at > now()`,
      [tokenHashOf(request)],
    );
    return account;
  }

  async end(reply: FastifyReply): Promise<void> {
    await this.database.query('DELETE FROM sessions WHERE token_hash = $1', [tokenHashOf(reply.request)]);
    reply.header('set-cookie', `session=; Max-Age=0; ${COOKIE}`);
  }
}

function tokenHashOf({ headers }: FastifyRequest): string {
  return hash('sha256', /(?:^|; )session=(\w+)/.exec(headers.cookie ?? '')?.[1] ?? '');
}
