import { Module } from '@nestjs/common';
import { Keyring } from './keyring.js';
import { Vault } from './vault.js';

@Module({ providers: [Vault, Keyring], exports: [Vault, Keyring] })
export class VaultModule {}
