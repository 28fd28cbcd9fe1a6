import { errorBody, fault } from '@sluice/contracts';
import type { Server, ServerResponse } from 'node:http';

/** Cuts off a client that stops sending its request, or reading its answer. One that waits for a model is not slow. */
export function cutOffSlowClients(server: Server, limitMs: number): void {
  const refusal = JSON.stringify(
    errorBody(fault(408, 'request_timeout', `No more of the request arrived for ${limitMs / 1000} seconds.`)),
  );

  function onSilence(this: ServerResponse): void {
    const { socket } = this;
    if (this.req.complete && this.writableLength === 0) return;
    if (this.headersSent) return void socket?.destroy();
    // Straight onto the socket, since the endpoint is still reading, and will fail when that closes.
    const head = `HTTP/1.1 408 Request Timeout\r\ncontent-type: application/json\r\nconnection: close\r\nx-sluice-error-code: request_timeout\r\ncontent-length: ${refusal.length}`;
    socket?.end(`${head}\r\n\r\n${refusal}`, () => socket.destroy());
  }

  // Between requests there is no listener, and Node closes a silent connection by itself.
  server.timeout = limitMs;
  server.headersTimeout = limitMs;
  server.prependListener('request', (_request, response) => response.on('timeout', onSilence));
}
