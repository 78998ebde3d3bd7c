import { fileURLToPath } from 'node:url';
import { build } from 'vite';

export async function buildPortal() {
  // With any other value in the caller's environment, Vite bundles React's development build.
  process.env.NODE_ENV = 'production';
  await build({
    root: fileURLToPath(new URL('.', import.meta.url)),
    configFile: false,
    // Relative links work wherever a proxy puts the server.
    base: './',
    logLevel: 'warn',
    build: {
      outDir: '../dist/portal',
      emptyOutDir: true,
      // The content security policy allows data: URLs only for images.
      assetsInlineLimit: 0,
      reportCompressedSize: false,
      // The bundle holds other people's code, whose licences ask to go with it.
      license: { fileName: 'licenses.md' },
      rolldownOptions: {
        // The libraries' "use client" directives mean nothing without server rendering.
        onLog: (level, log, report) => log.code === 'MODULE_LEVEL_DIRECTIVE' || report(level, log),
      },
    },
  });
}
