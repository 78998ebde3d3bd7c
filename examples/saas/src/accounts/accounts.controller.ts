import { Body, Controller, Get, Post, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { html, sendPage } from '../web/html.js';
import { checkedBy, nameSchema } from '../web/input.js';
import { AccountsService } from './accounts.service.js';
import { SessionsService } from './sessions.service.js';

// Only our own pages, so that no link can send someone who signs in on to another site.
const nextSchema = z
  .string()
  .regex(/^\/(invoices|webhooks)(\?[\w=&%.-]*)?$/)
  .catch('/invoices');
const emailSchema = z.email().max(254).toLowerCase();

const signUpSchema = z.object({ company: nameSchema, email: emailSchema, password: z.string().min(8).max(200) });
const signInSchema = z.object({ email: emailSchema, password: z.string().max(200), next: nextSchema });

@Controller()
export class AccountsController {
  constructor(
    private readonly accounts: AccountsService,
    private readonly sessions: SessionsService,
  ) {}

  @Get(['', 'sign-up'])
  signUpPage(@Res() reply: FastifyReply): void {
    sendSignUp(reply);
  }

  @Post('sign-up')
  async signUp(
    @Body(checkedBy(signUpSchema)) { company, email, password }: z.infer<typeof signUpSchema>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const id = await this.accounts.create(company, email, password);
    if (id === undefined) {
      sendSignUp(reply.status(409), 'This address has an account already.');
      return;
    }
    await this.sessions.start(id, reply);
    await reply.redirect('/invoices', 303);
  }

  @Get('sign-in')
  signInPage(@Query('next', checkedBy(nextSchema)) next: string, @Res() reply: FastifyReply): void {
    sendSignIn(reply, next);
  }

  @Post('sign-in')
  async signIn(
    @Body(checkedBy(signInSchema)) { email, password, next }: z.infer<typeof signInSchema>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const id = await this.accounts.authenticate(email, password);
    if (id === undefined) {
      sendSignIn(reply.status(401), next, 'The address or the password is wrong.');
      return;
    }
    await this.sessions.start(id, reply);
    await reply.redirect(next, 303);
  }

  @Post('sign-out')
  async signOut(@Res() reply: FastifyReply): Promise<void> {
    await this.sessions.end(reply);
    await reply.redirect('/sign-in', 303);
  }
}

function sendSignUp(reply: FastifyReply, error?: string): void {
  const content = html`<form class="card" method="post" action="/sign-up">
      ${error && html`<div role="alert">${error}</div>`}
      <label>Company <input name="company" required maxlength="100" autocomplete="organization" /></label>
      <label>Email <input name="email" type="email" required autocomplete="email" /></label>
      <label
        >Password <input name="password" type="password" required minlength="8" autocomplete="new-password"
      /></label>
      <button>Sign up</button>
    </form>
    <a href="/sign-in">I have an account</a>`;
  sendPage(reply, 'Sign up', content, { navigation: false });
}

function sendSignIn(reply: FastifyReply, next: string, error?: string): void {
  const content = html`<form class="card" method="post" action="/sign-in">
      ${error && html`<div role="alert">${error}</div>`}
      <input name="next" type="hidden" value="${next}" />
      <label>Email <input name="email" type="email" required autocomplete="email" /></label>
      <label>Password <input name="password" type="password" required autocomplete="current-password" /></label>
      <button>Sign in</button>
    </form>
    <a href="/sign-up">Create an account</a>`;
  sendPage(reply, 'Sign in', content, { navigation: false });
}
