import { Controller, Delete, Get, Put, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { AuthenticationService } from '../auth/authentication.service.js';
import {
  brandingSchema,
  type BrandingSettings,
  brandingSettingsSchema,
  type BrandingView,
} from './branding.schemas.js';
import { BrandingService } from './branding.service.js';

@ApiTags('Branding')
@Controller('v1/branding')
export class BrandingController {
  constructor(
    private readonly branding: BrandingService,
    private readonly authentication: AuthenticationService,
  ) {}

  @Get()
  @Operation({
    id: 'getBranding',
    summary: 'Get the branding',
    description: 'Without credentials, the answer has only the name, the logo and the colour.',
    access: 'public',
    returns: brandingSchema,
  })
  async get(@Req() { headers: { authorization } }: FastifyRequest): Promise<BrandingView> {
    const { name, logo, color } = this.branding.current;
    if (authorization === undefined) return { name, logo, color };
    await this.authentication.principalOf(authorization);
    return this.branding.current;
  }

  @Put()
  @Operation({
    id: 'putBranding',
    summary: 'Replace the branding of the portal and the emails',
    description: 'A field that is left out is removed.',
    access: 'admin',
    returns: brandingSchema,
  })
  put(@JsonBody(brandingSettingsSchema) input: BrandingSettings, @Caller() caller: Principal): Promise<BrandingView> {
    return this.branding.replace(input, caller.actor);
  }

  @Delete()
  @Operation({ id: 'deleteBranding', summary: 'Remove the branding', access: 'admin', status: 204 })
  async delete(@Caller() caller: Principal): Promise<void> {
    await this.branding.replace(null, caller.actor);
  }
}
