/** Horizontal bars from zero, as SVG. The first is the one that the others are measured against. */
export function barPlot(title: string, bars: Record<string, number>) {
  const most = Math.max(...Object.values(bars));
  const rows = Object.entries(bars).map(([name, value], index) => {
    const [y, width] = [48 + 36 * index, Math.round((380 * value) / most)];
    return [
      `<text x="150" y="${y + 17}" text-anchor="end">${name}</text>`,
      `<rect x="160" y="${y}" width="${width}" height="24" fill="${index === 0 ? '#868e96' : '#1971c2'}"/>`,
      `<text x="${168 + width}" y="${y + 17}">${Math.round(value).toLocaleString('en-US')}</text>`,
    ].join('');
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="610" height="${60 + 36 * rows.length}" font-family="sans-serif" font-size="14" role="img">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="white"/>`,
    `<text x="160" y="30" font-weight="bold">${title}</text>`,
    ...rows,
    '</svg>\n',
  ].join('\n');
}
