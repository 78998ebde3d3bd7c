import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import { hashPassword, isPassword } from './passwords.js';

/** One customer. Its id is also the id of its tenant in Hooklane. */
export interface Account {
  id: string;
  company: string;
  email: string;
}

@Injectable()
export class AccountsService {
  constructor(private readonly database: Database) {}

  /** Returns the new account's id, or undefined if the address has one already. It does not wait for Hooklane. */
  async create(company: string, email: string, password: string): Promise<string | undefined> {
    const [account] = await this.database.query<{ id: string }>(
      'INSERT INTO accounts (company, email, password_hash) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING id',
      [company, email, await hashPassword(password)],
    );
    return account?.id;
  }

  /** Returns the account's id, if the password is right. */
  async authenticate(email: string, password: string): Promise<string | undefined> {
    const [account] = await this.database.query<{ id: string; hash: string }>(
      'SELECT id, password_hash AS hash FROM accounts WHERE email = $1',
      [email],
    );
    return (await isPassword(password, account?.hash)) ? account?.id : undefined;
  }
}
