import { AnswerRoom } from './answer-room.js';

const MB = 2 ** 20;

test('large answers wait for room, but not small ones, the oldest, or those of another department', () => {
  const room = new AnswerRoom(10 * MB);
  const going = [];
  const arrive = (name: string, department: string, bytes: number) => {
    const share = room.shareFor(department);
    share.whenRoom(bytes, () => going.push(name));
    return share;
  };
  const oldest = arrive('oldest', 'noisy', 6 * MB);
  arrive('second', 'noisy', MB);
  arrive('neighbour', 'quiet', 2 * MB);
  arrive('late', 'third', 2 * MB);
  arrive('small', 'noisy', 1000);
  expect(going).toEqual(['oldest', 'neighbour', 'small']);
  oldest.giveBack();
  expect(going.slice(3)).toEqual(['second', 'late']);
});
