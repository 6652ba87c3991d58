import { printable } from '../base/text.js';

/** Keeps text as text in XML, SVG and HTML. */
export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
