import type * as api from '../api.generated.js';
import { list, type Listing } from '../listing.js';
import type { CallOptions } from '../options.js';
import type { Query } from '../request.js';
import { ResourceClient } from './resource-client.js';

// A subscription may allow its endpoint 60 s to answer.
const TEST_TIMEOUT_MS = 75_000;

export class Subscriptions extends ResourceClient {
  /** The answer holds the secret, or the public key. */
  create(subscription: api.NewSubscription, options?: CallOptions): Promise<api.SavedSubscription> {
    return this.transport.call('createSubscription', { body: subscription, options });
  }

  get(id: string, options?: CallOptions): Promise<api.Subscription> {
    return this.transport.call('getSubscription', { path: { id }, options });
  }

  list(query?: Query<'listSubscriptions'>, options?: CallOptions): Listing<api.SubscriptionPage> {
    return list(this.transport, 'listSubscriptions', { query, options });
  }

  listAcrossTenants(query?: Query<'listAllSubscriptions'>, options?: CallOptions): Listing<api.SubscriptionPage> {
    return list(this.transport, 'listAllSubscriptions', { query, options });
  }

  update(id: string, change: api.SubscriptionChange, options?: CallOptions): Promise<api.SavedSubscription> {
    return this.transport.call('updateSubscription', { path: { id }, body: change, options });
  }

  delete(id: string, options?: CallOptions): Promise<void> {
    return this.transport.call('deleteSubscription', { path: { id }, options });
  }

  pause(id: string, options?: CallOptions): Promise<api.Subscription> {
    return this.transport.call('pauseSubscription', { path: { id }, options });
  }

  resume(id: string, choice?: api.BacklogChoice, options?: CallOptions): Promise<api.Subscription> {
    return this.transport.call('resumeSubscription', { path: { id }, body: choice, options });
  }

  /** Starts delivering to a failed subscription again. */
  reactivate(id: string, choice?: api.BacklogChoice, options?: CallOptions): Promise<api.Subscription> {
    return this.transport.call('reactivateSubscription', { path: { id }, body: choice, options });
  }

  /** Gives every delivery that waits for a retry an extra attempt now. */
  retryNow(id: string, options?: CallOptions): Promise<api.QueuedRetries> {
    return this.transport.call('retrySubscriptionNow', { path: { id }, options });
  }

  archive(id: string, options?: CallOptions): Promise<api.Subscription> {
    return this.transport.call('archiveSubscription', { path: { id }, options });
  }

  unarchive(id: string, choice?: api.BacklogChoice, options?: CallOptions): Promise<api.Subscription> {
    return this.transport.call('unarchiveSubscription', { path: { id }, body: choice, options });
  }

  /** The values of the headers that were saved as `readable`, and the names of the others. */
  getHeaders(id: string, options?: CallOptions): Promise<api.HeaderValues> {
    return this.transport.call('getSubscriptionHeaders', { path: { id }, options });
  }

  getSecret(id: string, options?: CallOptions): Promise<api.SigningSecret> {
    return this.transport.call('getSecret', { path: { id }, options });
  }

  rotateSecret(id: string, rotation?: api.SecretRotation, options?: CallOptions): Promise<api.SigningSecret> {
    return this.transport.call('rotateSecret', { path: { id }, body: rotation, options });
  }

  /** Sends a test event at once. */
  test(id: string, request?: api.TestRequest, options?: CallOptions): Promise<api.Attempt> {
    return this.transport.call('testSubscription', {
      path: { id },
      body: request,
      options,
      defaultTimeoutMs: TEST_TIMEOUT_MS,
    });
  }

  /** Sends a test event with settings that are not saved. */
  testSettings(settings: api.SettingsTest, options?: CallOptions): Promise<api.SettingsTestResult> {
    return this.transport.call('testSubscriptionSettings', {
      body: settings,
      options,
      defaultTimeoutMs: TEST_TIMEOUT_MS,
    });
  }

  /** Tries filters and a transform on an event, and sends nothing. */
  dryRun(trial: api.DryRun, options?: CallOptions): Promise<api.DryRunResult> {
    return this.transport.call('dryRunSubscription', { body: trial, options, repeatable: true });
  }
}
