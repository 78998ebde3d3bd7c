import { Get, Patch } from '@nestjs/common';
import { z } from 'zod';
import { invalidField } from '../../core/problems/problem.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { ENDPOINT, SvixController, SvixRoute } from '../http/route.decorator.js';
import { type EndpointTarget, Target } from './endpoint-target.decorator.js';
import { EndpointsService } from './endpoints.service.js';
import { type Transformation, transformationOf, transformOf, variablesSchema } from './transformation.js';

interface TransformationView {
  code: string | null;
  variables: Transformation['variables'];
  enabled: boolean;
}

const patchSchema = z.object({
  code: z.string().nullish(),
  variables: variablesSchema.optional(),
  enabled: z.boolean().nullish(),
});

@SvixController(`${ENDPOINT}/transformation`)
export class TransformationController {
  constructor(
    private readonly endpoints: EndpointsService,
    private readonly subscriptions: SubscriptionsService,
  ) {}

  @Get()
  @SvixRoute('read')
  async get(@Target() { tenant, id }: EndpointTarget): Promise<TransformationView> {
    const { transform, transformEnabled } = (await this.subscriptions.find(tenant, id)).settings;
    // In Svix a transformation is off until it is turned on.
    if (transform === null) return { code: null, variables: null, enabled: transformEnabled ?? false };
    return { ...transformationOf(transform), enabled: transformEnabled ?? true };
  }

  @Patch()
  @SvixRoute('manage', { status: 204 })
  async patch(
    @Target() target: EndpointTarget,
    @JsonBody(patchSchema) patch: z.output<typeof patchSchema>,
  ): Promise<void> {
    const current = await this.get(target);
    const { code = current.code, variables = current.variables } = patch;
    if (!code && Object.keys(patch.variables ?? {}).length > 0) {
      throw invalidField('variables', 'are kept with the code. Give the code too');
    }
    const isSame = code === current.code && JSON.stringify(variables) === JSON.stringify(current.variables);
    await this.endpoints.change(target, {
      ...(!isSame && { transform: code ? transformOf({ code, variables }) : null }),
      transformEnabled: patch.enabled ?? current.enabled,
    });
  }
}
