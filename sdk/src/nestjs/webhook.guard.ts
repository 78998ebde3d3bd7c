import {
  type CanActivate,
  createParamDecorator,
  type ExecutionContext,
  Inject,
  Injectable,
  UnauthorizedException,
} from '@nestjs/common';
import { VerificationError } from '../errors.js';
import { checkWholeNumber } from '../options.js';
import { keysOf, type Secrets, verifySignature } from '../signature.js';
import { eventsIn } from '../verify.js';
import { type HttpRequest, rawBodyOf } from './raw-body.js';

export interface ReceiverOptions {
  /** The secrets, or a function that finds them from the request of Express or Fastify. `undefined` is a 401. */
  secrets: Secrets | ((request: never) => Secrets | undefined | Promise<Secrets | undefined>);
  /** The most that the guard reads of a body that no parser has read, such as JSON Lines. 6 MiB unless given. */
  maxBodyBytes?: number | undefined;
}

export const RECEIVER_OPTIONS = Symbol('the options of HooklaneReceiverModule');

// A batch is at most 5 MiB.
const DEFAULT_MAX_BODY_BYTES = 6 * 1024 * 1024;

// The cause is not told to the caller, who may be anyone.
const REFUSAL = 'The signature does not verify. Check the secret and the clock.';

const verifiedBodies = new WeakMap<HttpRequest, Uint8Array>();

/** Answers 401 unless the request is signed with one of the secrets that `HooklaneReceiverModule` was given. */
@Injectable()
export class WebhookGuard implements CanActivate {
  // Private at run time too, so that logging the guard does not print them.
  readonly #secrets: ReceiverOptions['secrets'];
  private readonly maxBodyBytes: number;

  constructor(@Inject(RECEIVER_OPTIONS) { secrets, maxBodyBytes = DEFAULT_MAX_BODY_BYTES }: ReceiverOptions) {
    // A missing secret stops the application as it starts.
    this.#secrets = typeof secrets === 'function' ? secrets : keysOf(secrets);
    this.maxBodyBytes = checkWholeNumber('maxBodyBytes', maxBodyBytes, 1);
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<HttpRequest>();
    // The guard may be bound twice, and a stream can be read only once.
    const body = verifiedBodies.get(request) ?? (await rawBodyOf(request, this.maxBodyBytes));
    const secrets = typeof this.#secrets === 'function' ? await this.#secrets(request as never) : this.#secrets;
    if (!secrets?.length) throw new UnauthorizedException(REFUSAL);
    try {
      verifySignature(body, request.headers, secrets);
    } catch (cause) {
      throw cause instanceof VerificationError ? new UnauthorizedException(REFUSAL, { cause }) : cause;
    }
    verifiedBodies.set(request, body);
    return true;
  }
}

/** A handler's parameter of type `DeliveredEvent[]`: the events of a single, JSON or JSON Lines delivery. */
export const WebhookEvents: () => ParameterDecorator = createParamDecorator((_: unknown, context: ExecutionContext) => {
  const body = verifiedBodies.get(context.switchToHttp().getRequest<HttpRequest>());
  if (!body)
    throw new Error('@WebhookEvents() gives only verified events. Add @UseGuards(WebhookGuard) to this route.');
  return eventsIn(body);
});
