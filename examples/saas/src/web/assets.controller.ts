import { readFile } from 'node:fs/promises';
import { Controller, Get, NotFoundException, Param, StreamableFile } from '@nestjs/common';

// This file runs from dist/src/web/.
const PUBLIC = new URL('../../../public/', import.meta.url);

const ASSETS = new Map([
  ['styles.css', { type: 'text/css', file: new URL('styles.css', PUBLIC) }],
  ['logo.png', { type: 'image/png', file: new URL('logo.png', PUBLIC) }],
  ['webhooks.js', { type: 'text/javascript', file: new URL('webhooks.js', PUBLIC) }],
  // With a bundler, import '@hooklane/sdk/embed' in the page's own code instead.
  ['embed.js', { type: 'text/javascript', file: new URL(import.meta.resolve('@hooklane/sdk/embed')) }],
]);

@Controller('assets')
export class AssetsController {
  @Get(':name')
  async get(@Param('name') name: string): Promise<StreamableFile> {
    const asset = ASSETS.get(name);
    if (!asset) throw new NotFoundException();
    return new StreamableFile(await readFile(asset.file), { type: asset.type });
  }
}
