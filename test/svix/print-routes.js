// Prints every route that a build's Svix module declares, without the prefix. The argument is the build's main.js.
import 'reflect-metadata';
import { pathToFileURL } from 'node:url';
import { RequestMethod } from '@nestjs/common';

const { SvixModule } = await import(new URL('svix/svix.module.js', pathToFileURL(process.argv[2])).href);

for (const controller of Reflect.getMetadata('controllers', SvixModule)) {
  const base = Reflect.getMetadata('path', controller).replace('/api/v1', '');
  for (const name of Object.getOwnPropertyNames(controller.prototype)) {
    const handler = controller.prototype[name];
    const method = RequestMethod[Reflect.getMetadata('method', handler)];
    if (method === undefined) continue;
    for (const path of [Reflect.getMetadata('path', handler)].flat()) {
      console.log(`${method} ${base}/${path}`.replace(/\/+$/, ''));
    }
  }
}
