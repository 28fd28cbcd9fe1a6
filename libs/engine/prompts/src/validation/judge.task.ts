export { judge as run } from './json-check.js';
