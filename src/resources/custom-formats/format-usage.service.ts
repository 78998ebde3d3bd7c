import { Injectable } from '@nestjs/common';
import type { Format } from '../../core/formats/format.js';
import { Problem } from '../../core/problems/problem.js';
import { secretFault, type SigningKey } from '../../core/signing/keys.js';
import type { EntityTransaction } from '../../infrastructure/database/database.service.js';
import { SigningKeysService } from '../secrets/signing-keys.service.js';
import { VaultService } from '../secrets/vault.service.js';
import { settingConflicts } from '../subscriptions/conflicts.js';
import { openConfiguration } from '../subscriptions/stored-configuration.js';
import { Subscription } from '../subscriptions/subscription.entity.js';

/** Protects the subscriptions that use a format. Lock the format's row first, so that no more start to use it. */
@Injectable()
export class FormatUsageService {
  constructor(
    private readonly vault: VaultService,
    private readonly signingKeys: SigningKeysService,
  ) {}

  async isUsed(transaction: EntityTransaction, name: string): Promise<boolean> {
    return (await this.find(transaction, name)).length > 0;
  }

  async refuseDeletion(transaction: EntityTransaction, name: string): Promise<void> {
    const users = await this.find(transaction, name);
    if (users[0]) {
      const others = users.length > 1 ? ` and ${users.length - 1} more` : '';
      throw inUse(`The format is used by ${describe(users[0])}${others}. Move each to another format, or delete it.`);
    }
  }

  async refuseBreakingChange(transaction: EntityTransaction, name: string, format: Format): Promise<void> {
    const users = await this.find(transaction, name);
    const keys = await this.signingKeys.readMany(
      transaction,
      users.map(({ id }) => id),
    );
    for (const user of users) {
      const fault = this.faultFor(user, keys.get(user.id) ?? [], format);
      if (fault) {
        throw inUse(
          `The change would break ${describe(user)}: its ${fault}. Change that subscription first, or save this as a new format.`,
        );
      }
    }
  }

  private faultFor(user: Subscription, keys: SigningKey[], format: Format): string | undefined {
    if (keys.some(({ secret }) => secretFault(format, secret))) return 'signing key does not suit the new definition';
    const [conflict] = settingConflicts(openConfiguration(this.vault, user), format);
    return conflict && `${conflict.path} ${conflict.message}`;
  }

  private find({ manager }: EntityTransaction, name: string): Promise<Subscription[]> {
    return manager
      .createQueryBuilder(Subscription, 'subscription')
      .where("subscription.settings ->> 'format' = :name", { name })
      .orderBy('subscription.id')
      .getMany();
  }
}

const describe = ({ id, tenantId }: Subscription): string => `subscription ${id} of tenant ${JSON.stringify(tenantId)}`;

const inUse = (detail: string): Problem => new Problem(409, 'format_in_use', detail);
