import {
  type ArgumentsHost,
  type CanActivate,
  Catch,
  createParamDecorator,
  type ExceptionFilter,
  type ExecutionContext,
  Injectable,
  UnauthorizedException,
} from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Account } from './accounts.service.js';
import { SessionsService } from './sessions.service.js';

type SignedInRequest = FastifyRequest & { account?: Account };

@Injectable()
export class SignedInGuard implements CanActivate {
  constructor(private readonly sessions: SessionsService) {}

  async canActivate(context: ExecutionContext): Promise<true> {
    const request = context.switchToHttp().getRequest<SignedInRequest>();
    request.account = await this.sessions.accountOf(request);
    if (!request.account) throw new UnauthorizedException();
    return true;
  }
}

/** The account that `SignedInGuard` has found. */
export const CurrentAccount = createParamDecorator(
  (_: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<SignedInRequest>().account,
);

/** Sends a visitor to sign in, and from there back to the page that they wanted, such as the one in an email. */
@Catch(UnauthorizedException)
export class SignInFilter implements ExceptionFilter {
  catch(_error: UnauthorizedException, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const { method, url } = reply.request;
    if (method === 'GET') void reply.redirect(`/sign-in?next=${encodeURIComponent(url)}`, 303);
    else void reply.status(401).send('Sign in again.');
  }
}
