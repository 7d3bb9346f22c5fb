#!/usr/bin/env bash
# Run the tests that are too slow for the README's command. Further arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
exec python -m pytest -n 2 -m long "$@"
