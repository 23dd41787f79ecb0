import { defineConfig } from 'vite';

export default defineConfig({
  // Relative URLs let the built files be served from any folder.
  base: './',
  server: { host: '127.0.0.1' },
  preview: { host: '127.0.0.1' },
  build: {
    // That of `three`, which only a solid loads.
    chunkSizeWarningLimit: 600,
    rolldownOptions: { input: ['index.html', 'manual.html'].map((page) => `${import.meta.dirname}/${page}`) },
  },
  worker: { format: 'es' },
  // The scan for dependencies would miss the worker's, and finding them later reloads the page.
  optimizeDeps: { entries: ['*.html', 'worker/main.ts'] },
});
