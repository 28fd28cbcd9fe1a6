// A stand-in for a company's own service, for the workflows in this folder. It keeps nothing when it stops.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

const SUPPLIERS = new Map([
  ['Example Kettles Ltd', { limit_usd: 10_000 }],
  ['Example Lamps Ltd', { limit_usd: 20_000 }],
]);
const ORDERS = new Map([['1042', { item: 'Kettle', total_usd: 35, delivered_days_ago: 3 }]]);
/** @type {Map<string, object>} */
const refundsByKey = new Map();

/**
 * A request can arrive twice. Its key is then the same, so it gets the same answer and nothing is paid again.
 * @param {string} key @param {string} body @returns {object | undefined}
 */
function refund(key, body) {
  if (!refundsByKey.has(key)) {
    console.log(`Refunded: ${body}`);
    refundsByKey.set(key, { refund: refundsByKey.size + 1, status: 'paid' });
  }
  return refundsByKey.get(key);
}

const server = createServer(async (request, response) => {
  const { pathname, searchParams } = new URL(request.url ?? '/', 'http://shop');
  let answer;
  if (pathname === '/suppliers') answer = SUPPLIERS.get(searchParams.get('name') ?? '');
  if (pathname.startsWith('/orders/')) answer = ORDERS.get(pathname.slice('/orders/'.length));
  if (pathname === '/refunds' && request.method === 'POST')
    answer = refund(String(request.headers['idempotency-key']), await text(request));
  response.writeHead(answer ? 200 : 404, { 'content-type': 'application/json' });
  response.end(JSON.stringify(answer ?? { error: 'Not found' }));
});

server.listen(Number(process.env.PORT ?? 8090), '127.0.0.1', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`The shop is listening on http://127.0.0.1:${port}`);
});
