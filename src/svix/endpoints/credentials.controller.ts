import { Delete, Get, Patch, Post, Put } from '@nestjs/common';
import { z } from 'zod';
import { days, seconds } from '../../core/time/duration.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import type { SecretView } from '../../resources/secrets/secrets.schemas.js';
import { SecretsService } from '../../resources/secrets/secrets.service.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { ENDPOINT, SvixController, SvixRoute } from '../http/route.decorator.js';
import { mtlsSchema, oauthSchema } from './credentials.js';
import { type EndpointTarget, Target } from './endpoint-target.decorator.js';
import { headerValuesSchema, readableHeaders, secretSchema } from './endpoint.js';
import { EndpointsService } from './endpoints.service.js';

const USUAL_GRACE_SECONDS = days(1) / seconds(1);
const LONGEST_GRACE_SECONDS = days(7) / seconds(1);

const rotationSchema = z.object({
  key: secretSchema.nullish(),
  gracePeriodSeconds: z.int().min(0).max(LONGEST_GRACE_SECONDS).nullish(),
});

const headersPutSchema = z.object({ headers: headerValuesSchema });
const headersPatchSchema = z.object({
  headers: z.record(z.string(), z.string().nullable()),
  deleteHeaders: z.array(z.string()).nullish(),
});

const showKey = ({ secret, publicKey }: SecretView): { key: string } => ({ key: secret ?? publicKey ?? '' });

/** Sets `headers`, and removes each of `removed` that is not among them. */
function headerChange(headers: Record<string, string | null>, removed: string[]): object {
  const set = new Set(Object.keys(headers).map((name) => name.toLowerCase()));
  const removals = removed.map((name) => name.toLowerCase()).filter((name) => !set.has(name));
  return { headers: readableHeaders({ ...Object.fromEntries(removals.map((name) => [name, null])), ...headers }) };
}

/** What an endpoint's requests are signed and authenticated with. */
@SvixController(ENDPOINT)
export class CredentialsController {
  constructor(
    private readonly endpoints: EndpointsService,
    private readonly subscriptions: SubscriptionsService,
    private readonly secrets: SecretsService,
  ) {}

  @Get('secret')
  @SvixRoute('manage')
  async getSecret(@Target() { tenant, id }: EndpointTarget): Promise<{ key: string }> {
    return showKey(await this.secrets.read(tenant, id));
  }

  // Version 2 of the SDKs reads the new key from the answer, and version 1 ignores it.
  @Post('secret/rotate')
  @SvixRoute('manage')
  async rotateSecret(
    @Target() { tenant, id, caller }: EndpointTarget,
    @JsonBody(rotationSchema) { key, gracePeriodSeconds }: z.output<typeof rotationSchema>,
  ): Promise<{ key: string }> {
    const rotation = { secret: key, overlap: `${gracePeriodSeconds ?? USUAL_GRACE_SECONDS}s` };
    return showKey(await this.secrets.rotate(tenant, id, rotation, caller));
  }

  @Get('headers')
  @SvixRoute('read')
  async getHeaders(@Target() target: EndpointTarget): Promise<{ headers: object; sensitive: string[] }> {
    // A viewer learns the names from the subscription itself, and may read no value.
    if (target.caller.role === 'viewer') {
      return { headers: {}, sensitive: Object.keys((await this.endpoints.read(target)).headers) };
    }
    const { headers, hidden } = await this.subscriptions.headers(target.tenant, target.id);
    return { headers, sensitive: hidden };
  }

  @Put('headers')
  @SvixRoute('manage', { status: 204 })
  async putHeaders(
    @Target() target: EndpointTarget,
    @JsonBody(headersPutSchema) { headers }: z.output<typeof headersPutSchema>,
  ): Promise<void> {
    const current = await this.endpoints.read(target);
    await this.endpoints.change(target, headerChange(headers, Object.keys(current.headers)));
  }

  @Patch('headers')
  @SvixRoute('manage', { status: 204 })
  async patchHeaders(
    @Target() target: EndpointTarget,
    @JsonBody(headersPatchSchema) { headers, deleteHeaders }: z.output<typeof headersPatchSchema>,
  ): Promise<void> {
    await this.endpoints.change(target, headerChange(headers, deleteHeaders ?? []));
  }

  @Put('oauth')
  @SvixRoute('manage', { status: 204 })
  async putOAuth(@Target() target: EndpointTarget, @JsonBody(oauthSchema) auth: object): Promise<void> {
    await this.endpoints.change(target, { auth });
  }

  @Delete('oauth')
  @SvixRoute('manage', { status: 204 })
  async deleteOAuth(@Target() target: EndpointTarget): Promise<void> {
    const { auth } = await this.endpoints.read(target);
    if (auth?.type === 'oauth2') await this.endpoints.change(target, { auth: null });
  }

  @Put('mtls')
  @SvixRoute('manage', { status: 204 })
  async putMtls(@Target() target: EndpointTarget, @JsonBody(mtlsSchema) tls: object): Promise<void> {
    await this.endpoints.change(target, { tls });
  }

  @Delete('mtls')
  @SvixRoute('manage', { status: 204 })
  async deleteMtls(@Target() target: EndpointTarget): Promise<void> {
    await this.endpoints.change(target, { tls: null });
  }
}
