export type * from './api.generated.js';
export { Hooklane } from './client.js';
export { ApiError, ConnectionError, HooklaneError, TimeoutError, VerificationError } from './errors.js';
export type { Listing, Page } from './listing.js';
export type { NewEvent } from './new-event.js';
export type { CallOptions, HooklaneOptions, PublishBatchOptions, PublishOptions, StreamOptions } from './options.js';
export { type Publisher, PublisherError, type PublisherOptions, type PublishFailure } from './publisher.js';
export { RawJson, stringifyJson } from './raw-json.js';
export type { Query } from './request.js';
