import type * as Resvg from '@resvg/resvg-js';
import { RheoError } from '../../base/errors.js';
import { load, locate } from '../../base/lazy.js';
import type { Figure } from './figure.js';
import { renderSvg } from './svg.js';

export type ImageFormat = 'svg' | 'png';

export function imageFormatOf(path: string): ImageFormat {
  const format = /(?:^|\.)(svg|png)$/i.exec(path)?.[1].toLowerCase();
  if (format) return format as ImageFormat;
  throw new RheoError(
    'bad_option',
    `--plot ${path}: the name must end in .svg or .png. Use --plot - to draw in the terminal.`,
  );
}

/** A PNG has about 300 dots an inch at the width of a page. The font comes with the package, so text never vanishes. */
export function renderImage(figures: readonly Figure[], format: ImageFormat): string | Uint8Array {
  const svg = renderSvg(figures);
  if (format === 'svg') return svg;
  const font = {
    loadSystemFonts: /[\u2e80-\uffef]/.test(svg),
    fontFiles: [locate('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')],
    defaultFontFamily: 'DejaVu Sans',
  };
  const drawing = new (load<typeof Resvg>('@resvg/resvg-js').Resvg)(svg, {
    font,
    fitTo: { mode: 'zoom', value: figures.length > 4 ? 1.5 : 2.5 },
  });
  return drawing.render().asPng();
}
