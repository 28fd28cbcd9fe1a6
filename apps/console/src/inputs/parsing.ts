import { DateTime } from 'luxon';

/** Forms with slashes are left out, since 3/1/2027 is two different days. */
const DAY_FORMATS = ['yyyy-MM-dd', 'd.M.yyyy', 'd LLL yyyy', 'd LLLL yyyy', 'LLL d yyyy', 'LLLL d yyyy'];

/** How typed text is read. `parse` gives undefined for what it cannot read, and reads its own result as that again. */
export interface Reading {
  parse: (text: string) => string | undefined;
  advice: string;
}

export const DAY_OF_ANY_YEAR: Reading = {
  advice: 'Write a day such as 2027-03-31 or 31 March 2027.',
  parse(text) {
    const plain = text
      .replace(/[\s,]+/g, ' ')
      .replace(/\bsept\b/i, 'Sep')
      .trim();
    const date = DAY_FORMATS.map((format) => DateTime.fromFormat(plain, format, { zone: 'UTC', locale: 'en-US' })).find(
      ({ isValid }) => isValid,
    );
    return date?.toISODate() ?? undefined;
  },
};

/** For Sluice's own days, among which an earlier century is a slip. */
export const DAY: Reading = {
  ...DAY_OF_ANY_YEAR,
  parse(text) {
    const day = DAY_OF_ANY_YEAR.parse(text);
    return day !== undefined && day >= '2000' ? day : undefined;
  },
};

/** A time of day, with a day before it or without. */
export const TIME: Reading = {
  advice: 'Write a time such as 07:00, or 2027-03-31 07:00.',
  parse(text) {
    const words = text.trim().split(/\s+/);
    const [, hour, minute = ''] = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(words.pop() ?? '') ?? [];
    const day = words.length === 0 ? '' : DAY.parse(words.join(' '));
    return hour === undefined || day === undefined ? undefined : `${day} ${hour.padStart(2, '0')}:${minute}`.trim();
  },
};

export const AMOUNT: Reading = {
  advice: 'Write an amount such as 1250 or 1.25.',
  parse(text) {
    const bare = text.replace(/^\s*\$|\s/g, '');
    // 1.500 is $1.50 to some, and $1,500 to others.
    if (/^[1-9]\d{0,2}\.\d\d0$/.test(bare)) return undefined;
    // A comma before three digits groups thousands, unless nothing but a zero comes before it.
    const isGrouped = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(bare);
    const plain = isGrouped ? bare.replaceAll(',', '') : bare.replace(',', '.');
    return /^(\d{1,10}(\.\d{0,9})?|\.\d{1,9})$/.test(plain) ? plain.replace(/^\./, '0.').replace(/\.$/, '') : undefined;
  },
};

export const NUMBER: Reading = { parse: AMOUNT.parse, advice: 'Write a number such as 1000 or 0.7.' };

export const TEXT: Reading = { parse: (text) => text.trim(), advice: '' };
