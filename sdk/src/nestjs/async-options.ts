import type { FactoryProvider, ModuleMetadata } from '@nestjs/common';

/** Options that are made from other providers, such as `ConfigService`. */
export type AsyncOptions<Options> = Pick<ModuleMetadata, 'imports'> &
  Pick<FactoryProvider<Options>, 'inject' | 'useFactory'>;
