import type * as api from '../api.generated.js';
import { list, type Listing } from '../listing.js';
import type { CallOptions } from '../options.js';
import { ResourceClient } from './resource-client.js';

export class System extends ResourceClient {
  health(options?: CallOptions): Promise<api.Health> {
    return this.transport.call('getHealth', { options });
  }

  /** Not retried, so that it tells how the server is now. */
  readiness(options?: CallOptions): Promise<api.Readiness> {
    return this.transport.call('getReadiness', { options, repeatable: false });
  }

  /** In Prometheus's text format. */
  metrics(options?: CallOptions): Promise<string> {
    return this.transport.exchange('getMetrics', { options }, (_response, text) => text);
  }

  retryLadders(options?: CallOptions): Listing<api.RetryLadderPage> {
    return list(this.transport, 'listRetryLadders', { options });
  }

  /** The addresses that deliveries come from. */
  egressIps(options?: CallOptions): Listing<api.EgressIpPage> {
    return list(this.transport, 'listEgressIps', { options });
  }
}
