#!/usr/bin/env bash
# Installs the tarball globally, and uses the command and the typed library outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$root" && npm pack --silent --pack-destination "$work" >/dev/null)
cd "$work"
npm install --global --prefix "$work/global" --prefer-offline --no-audit --no-fund ./rheo-cli-*.tgz
cp -r "$root/fixtures" data
rheo="$work/global/bin/rheo"

"$rheo" compare data/gel.csv --plot gel.png | grep 'Best: fractional_maxwell'
test -s gel.png
"$rheo" fit 'data/batch/*.csv' data/instruments/trios.xls -m fractional_maxwell --jobs 2 --json 2>/dev/null | "$rheo" export --to csv | grep -c fractional_maxwell | grep -x 4

mkdir node_modules
ln -s "$work/global/lib/node_modules/rheo-cli" node_modules/rheo-cli
cat > use.mts <<'SOURCE'
import { type FitRecord, fit, readDatasets } from 'rheo-cli';

const record: FitRecord = fit(readDatasets('data/paste.csv'), { model: 'herschel_bulkley' });
if (Math.abs(record.parameters.sigma_y - 25) > 1) throw new Error('wrong yield stress');
SOURCE
"$root/node_modules/.bin/tsc" --strict --module nodenext --target es2023 use.mts
node use.mjs
