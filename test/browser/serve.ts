// A static file server on loopback.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { onTestFinished } from 'vitest';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };

/** Serves `root` with the given headers until the test ends, and gives the origin. */
export async function serve(root: string, headers: Record<string, string> = {}): Promise<string> {
  const server = createServer((request, response) => {
    const path = join(root, new URL(request.url!, 'http://127.0.0.1').pathname);
    readFile(path).then(
      (body) =>
        response
          .writeHead(200, { ...headers, 'Content-Type': TYPES[extname(path)] ?? 'text/plain' })
          .end(body),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
