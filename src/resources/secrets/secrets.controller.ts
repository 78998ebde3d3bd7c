import { Controller, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { type Rotation, rotationSchema, secretSchema, type SecretView } from './secrets.schemas.js';
import { SecretsService } from './secrets.service.js';

@ApiTags('Secrets')
@Controller('v1/tenants/:tenant/subscriptions/:id/secret')
export class SecretsController {
  constructor(private readonly secrets: SecretsService) {}

  @Get()
  @Operation({
    id: 'getSecret',
    summary: "Read a subscription's signing secret or public key",
    access: 'manage',
    returns: secretSchema,
  })
  read(@InTenant() tenant: TenantScope, @Param('id') id: string): Promise<SecretView> {
    return this.secrets.read(tenant, id);
  }

  @Post('rotate')
  @Operation({
    id: 'rotateSecret',
    summary: "Replace a subscription's signing key",
    access: 'manage',
    returns: secretSchema,
  })
  rotate(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @JsonBody(rotationSchema) rotation: Rotation,
    @Caller() caller: Principal,
  ): Promise<SecretView> {
    return this.secrets.rotate(tenant, id, rotation, caller);
  }
}
