export type * from './api.generated.js';
export { answerChallenge } from './challenge.js';
export { Hooklane } from './client.js';
export { ApiError, ConnectionError, HooklaneError, TimeoutError, VerificationError } from './errors.js';
export type { Listing, Page } from './listing.js';
export { MultiTenantHooklane, type MultiTenantOptions, type MultiTenantPublisher } from './multi-tenant-client.js';
export type { NewEvent, NewRawEvent, PublishableEvent, RawBody } from './new-event.js';
export type {
  CallOptions,
  HooklaneOptions,
  PortalLinkOptions,
  PublishBatchOptions,
  PublishOptions,
  StreamOptions,
} from './options.js';
export { type OutboxOptions, publishInTransaction } from './outbox.js';
export { type Publisher, PublisherError, type PublisherOptions, type PublishFailure } from './publisher.js';
export { RawJson, stringifyJson } from './raw-json.js';
export type { Query } from './request.js';
export { verifySignature } from './signature.js';
export type { SqlClient, Transaction } from './transaction.js';
export { type DeliveredEvent, verify } from './verify.js';
