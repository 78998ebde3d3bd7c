import type * as api from '../api.generated.js';
import type { CallOptions } from '../options.js';
import { ResourceClient } from './resource-client.js';

export class SubscriptionPolicyClient extends ResourceClient {
  get(options?: CallOptions): Promise<api.SubscriptionPolicy> {
    return this.transport.call('getSubscriptionPolicy', { options });
  }

  /** Replaces the whole policy. `{}` removes it. */
  put(policy: api.SubscriptionPolicySettings, options?: CallOptions): Promise<api.SubscriptionPolicy> {
    return this.transport.call('putSubscriptionPolicy', { body: policy, options });
  }
}
