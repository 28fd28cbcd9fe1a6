export { type PricingSettings, readConfigFile } from './config-file.js';
export * from './environment.js';
export { endpointsOf, type OtherUpstream, readKeyFile } from './other-upstreams.js';
export * from './package-root.js';
export * from './proxies.js';
export * from './settings.js';
export type { ObjectStoreSettings } from './object-store.js';
export type { ConfigFile } from './config-file.js';
export { isLoopback, type OidcSettings, type TrustRule } from './issuers.js';
