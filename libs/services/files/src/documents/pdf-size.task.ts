import { buffer } from 'node:stream/consumers';
import type { PdfSize } from '@sluice/contracts';
import type { Parent } from '@sluice/runtime';
import { getDocumentProxy } from 'unpdf';

type Pdf = Awaited<ReturnType<typeof getDocumentProxy>>;

function usedCpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Null if it takes longer than `cpuMs`. */
async function textBytesOf(pdf: Pdf, cpuMs: number): Promise<number | null> {
  const lastMs = usedCpuMs() + cpuMs;
  let bytes = 0;
  for (let number = 1; number <= pdf.numPages; number++) {
    if (usedCpuMs() >= lastMs) return null;
    const page = await pdf.getPage(number);
    for (const item of (await page.getTextContent()).items)
      if ('str' in item) bytes += Buffer.byteLength(item.str) + Number(item.hasEOL);
    page.cleanup();
  }
  return bytes;
}

/** Counts a PDF's pages, and its text if that takes no longer than `textCpuMs`. */
export async function run({ textCpuMs }: { textCpuMs: number }, parent: Parent): Promise<PdfSize> {
  // The library takes the memory for its own, so it gets a copy that shares none.
  const data = new Uint8Array(await buffer(parent.read('pdf')));
  let pdf: Pdf;
  try {
    // A warning would go to the output, on which a helper reports its limits.
    pdf = await getDocumentProxy(data, { verbosity: 0 });
  } catch (error) {
    const needsPassword = error instanceof Error && error.name === 'PasswordException';
    return { pages: null, textBytes: null, needsPassword };
  }
  const textBytes = await textBytesOf(pdf, textCpuMs).catch(() => null);
  const pages = pdf.numPages;
  await pdf.loadingTask.destroy();
  return { pages, textBytes, needsPassword: false };
}
