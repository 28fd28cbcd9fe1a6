export * from './csv.js';
export * from './lines.js';
