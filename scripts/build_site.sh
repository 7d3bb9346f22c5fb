#!/usr/bin/env bash
# Build the manual into build/site. Any warning is an error. Further arguments go to Sphinx.
set -euo pipefail
cd "$(dirname "$0")/.."
exec python -m sphinx --conf-dir docs --fail-on-warning --fresh-env --quiet "$@" . build/site
