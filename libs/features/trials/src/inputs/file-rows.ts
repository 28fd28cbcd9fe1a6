import { Injectable } from '@nestjs/common';
import { parseLine, requestIn } from '@sluice/batches';
import { Settings } from '@sluice/config';
import {
  ApiError,
  badRequest,
  type Endpoint,
  type FileTrialInput,
  isText,
  type Reach,
  splitMembers,
  TRIAL_LIMITS,
} from '@sluice/contracts';
import { Files } from '@sluice/files';
import { yieldIfDue } from '@sluice/runtime';
import { isBlank, readLines } from '@sluice/sheets/text';
import type { Row } from '../design.js';

export const NEW_ROW = {
  ...{ customId: null, bodies: null, expected: null, sourceId: null, sourceUser: null, sourceDepartment: null },
  ...{ weight: 1, forgetting: 0, gap: 0, answers: [] },
};

interface Input {
  customId: string;
  body: string;
  expected: string | null;
}

export function placed(place: string, error: unknown): unknown {
  if (!(error instanceof ApiError) || error.fault.status >= 500) return error;
  return new ApiError({ ...error.fault, message: `${place}: ${error.fault.message}` });
}

function inputIn(text: string, endpoint: Endpoint): Input {
  const line = parseLine(text);
  const { bodyText } = requestIn(line, text, endpoint);
  const expected = isText(line.expected) ? line.expected : splitMembers(text).get('expected');
  return {
    customId: JSON.stringify(line.custom_id),
    body: bodyText.replace(/[\r\n]/g, ' '),
    expected: line.expected == null || expected?.trim() === '' ? null : JSON.stringify(expected),
  };
}

/** Reads a trial's rows from its batch files. */
@Injectable()
export class FileRows {
  constructor(
    private readonly files: Files,
    private readonly settings: Settings,
  ) {}

  /** The expected answers are the first file's. */
  async of(fileIds: string[], { endpoint }: FileTrialInput, reach: Reach): Promise<Row[]> {
    const files = await Promise.all(fileIds.map((id) => this.files.row(id, reach, 'input_file_id')));
    if (files.reduce((bytes, file) => bytes + Number(file.bytes), 0) > TRIAL_LIMITS.bytes)
      throw badRequest('trial_too_large', `A trial's files may have ${TRIAL_LIMITS.bytes / 2 ** 20} MB. Try a sample.`);
    const all: Input[][] = [];
    for (const id of fileIds) all.push(await this.read(id, endpoint));
    const [first = []] = all;
    if (first.length === 0) throw badRequest('empty_file', 'The file holds no requests.', 'input_file_id');
    if (
      all.some(
        (inputs) =>
          inputs.length !== first.length || inputs.some(({ customId }, at) => customId !== first[at]?.customId),
      )
    )
      throw badRequest(
        'invalid_request',
        "The candidates' files must have the same custom_ids, in the same order.",
        'candidates',
      );
    return first.map(({ customId, expected }, at) => {
      const bodies = all.map((inputs) => inputs[at]?.body).join('\n');
      return { ...NEW_ROW, number: at + 1, endpoint, customId, expected, bodies };
    });
  }

  private async read(fileId: string, endpoint: Endpoint): Promise<Input[]> {
    const inputs: Input[] = [];
    for await (const lines of readLines(this.files.read(fileId), this.settings.maxBodyBytes)) {
      for (const line of lines) {
        try {
          if (line.problem) throw badRequest(line.problem.code, line.problem.message);
          if (!isBlank(line.text) && inputs.push(inputIn(line.text.trim(), endpoint)) > TRIAL_LIMITS.rows)
            throw badRequest('trial_too_large', `A trial may have ${TRIAL_LIMITS.rows} rows. Try a sample.`);
        } catch (error) {
          throw placed(`Line ${line.number}`, error);
        }
        await yieldIfDue();
      }
    }
    return inputs;
  }
}
