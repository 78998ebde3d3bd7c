export type { AsyncOptions } from './async-options.js';
export { type ClientChoice, HooklaneModule } from './hooklane.module.js';
export { HooklaneReceiverModule } from './receiver.module.js';
export { type ReceiverOptions, WebhookEvents, WebhookGuard } from './webhook.guard.js';
