import { Module } from '@nestjs/common';
import { Keyring } from './signing-keys.service.js';
import { Vault } from './vault.service.js';

@Module({ providers: [Vault, Keyring], exports: [Vault, Keyring] })
export class VaultModule {}
