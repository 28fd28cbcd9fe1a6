// Loaded into a worker before Sluice is. It stands for a fault in some parser: the worker dies of a marked text.
const { parse } = JSON;

JSON.parse = (text, ...rest) => {
  // A bundle of tickets holds a request only as a string, which nothing has read yet.
  const isRead = typeof text === 'string' && !text.startsWith('{"tickets"');
  if (isRead && text.includes('KILLS-ITS-READER')) process.kill(process.pid, 'SIGKILL');
  return parse(text, ...rest);
};
