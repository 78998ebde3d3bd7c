import { randomBytes } from 'node:crypto';
import { Inject, Module, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { BrandingService } from '../../resources/branding/branding.service.js';
import { BuiltFiles } from './built-files.js';
import { acceptsGzip, assetHeaders, pageHeaders } from './headers.js';
import { withConfig } from './page-config.js';

// The portal's own routes, by their first segment. Any other unknown path stays the API's 404.
const PAGES = [
  '/',
  '/search',
  '/tenants',
  '/tenants/*',
  '/keys',
  '/catalog',
  '/policy',
  '/notifications',
  '/audit',
  '/branding',
  '/sign-in',
];

/** Serves the built portal. These are plain Fastify routes, so no API request passes through anything of theirs. */
@Module({})
export class PortalModule implements OnModuleInit {
  private readonly files = new BuiltFiles();

  constructor(
    private readonly host: HttpAdapterHost,
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly branding: BrandingService,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    const fastify = this.host.httpAdapter.getInstance<FastifyInstance>();
    for (const path of PAGES) fastify.get(path, (_request, reply) => this.sendPage(reply));
    fastify.get<{ Params: { name: string } }>('/assets/:name', (request, reply) =>
      this.sendAsset(request.params.name, request, reply),
    );
  }

  private async sendPage(reply: FastifyReply): Promise<void> {
    const nonce = randomBytes(16).toString('base64');
    const page = await this.files.page(reply.request.url, nonce);
    const { frameAncestors } = this.settings;
    const config = { branding: this.branding.current, frameAncestors, now: this.clock.now() };
    await reply.headers(pageHeaders(nonce, frameAncestors)).send(withConfig(page, config));
  }

  private async sendAsset(name: string, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const asset = await this.files.asset(name);
    const gzip = acceptsGzip(request.headers['accept-encoding']);
    await reply.headers(assetHeaders(asset.type, gzip)).send(gzip ? asset.gzipped : asset.plain);
  }
}
