import type * as api from '../api.generated.js';
import type { CallOptions } from '../options.js';
import { ResourceClient } from './resource-client.js';

export class BrandingClient extends ResourceClient {
  get(options?: CallOptions): Promise<api.Branding> {
    return this.transport.call('getBranding', { options });
  }

  /** Replaces the whole branding. */
  put(branding: api.BrandingSettings, options?: CallOptions): Promise<api.Branding> {
    return this.transport.call('putBranding', { body: branding, options });
  }

  delete(options?: CallOptions): Promise<void> {
    return this.transport.call('deleteBranding', { options, repeatable: true });
  }
}
