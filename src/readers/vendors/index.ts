import { antonPaar } from './anton-paar.js';
import { haake } from './haake.js';
import { kinexus } from './kinexus.js';
import { reptate } from './reptate.js';
import { trios } from './trios.js';
import type { Vendor } from './vendor.js';

/** The first that recognises a file refines its tables. DMA exports and plain sheets need no layer. */
export const VENDORS: readonly Vendor[] = [trios, haake, kinexus, antonPaar, reptate];
