// Loaded into a gateway or a worker before Sluice is. On SIGUSR2 it prints what the time since the last one has cost.
import { readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');
const megabytes = (name) =>
  Number(new RegExp(`${name}:\\s+(\\d+)`).exec(readFileSync('/proc/self/status', 'utf8'))[1]) / 1024;

function cpuMs() {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

let [lastMs, stallMs, restingMb, readings] = [cpuMs(), 0, 0, 0];

/** By CPU time, so that a moment in which another process had the core does not count. */
function tick() {
  const nowMs = cpuMs();
  [lastMs, stallMs] = [nowMs, Math.max(stallMs, nowMs - lastMs)];
}
setInterval(tick, 2).unref();

process.on('SIGUSR2', async () => {
  tick();
  const reading = { number: ++readings, stallMs, grownMb: megabytes('VmHWM') - restingMb };
  // Otherwise the next input could hide in the garbage of this one. Memory goes back to the system a moment later.
  if (reading.grownMb > 5) {
    collect();
    collect();
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  writeFileSync('/proc/self/clear_refs', '5');
  [restingMb, lastMs, stallMs] = [megabytes('VmRSS'), cpuMs(), 0];
  process.stdout.write(`probe ${JSON.stringify(reading)}\n`);
});
