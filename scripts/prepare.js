// npm runs this after an install in the checkout, and to build an install from a git URL.
import { existsSync } from 'node:fs';

// An install with --omit=dev has no tools to build with, and runs a dist/ that was built elsewhere.
if (existsSync(new URL('../node_modules/@swc/core', import.meta.url))) await import('./build.js');
