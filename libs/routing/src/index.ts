export type { Plan, RoutedRequest } from './plan.js';
export * from './planner.js';
export * from './routes.js';
export * from './routing.module.js';
