import { defineConfig } from 'vite';

export default defineConfig({
  // Relative URLs let the built files be served from any folder.
  base: './',
  server: { host: '127.0.0.1' },
  preview: { host: '127.0.0.1' },
  worker: { format: 'es' },
  // The scan for dependencies would miss the worker's, and finding them later reloads the page.
  optimizeDeps: { entries: ['index.html', 'worker/main.ts'] },
});
