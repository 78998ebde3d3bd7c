import { Module } from '@nestjs/common';
import { SigningKeysService } from './signing-keys.service.js';
import { VaultService } from './vault.service.js';

@Module({ providers: [VaultService, SigningKeysService], exports: [VaultService, SigningKeysService] })
export class VaultModule {}
