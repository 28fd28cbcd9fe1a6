/** A condition on a text column. Prisma passes on the signs that are patterns to LIKE, so they are escaped. */
export function containing(text: string): { contains: string; mode: 'insensitive' } {
  return { contains: text.replace(/[\\%_]/g, '\\$&'), mode: 'insensitive' };
}
