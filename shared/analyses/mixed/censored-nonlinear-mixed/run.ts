export { run } from '../censored-mixed/run';
