#!/usr/bin/env bash
# Rewrites each requirements.txt from the requirements.in beside it, and checks that every package
# has a wheel for each Python and platform that we claim. It needs uv. Arguments go to uv: --upgrade, say.
set -euo pipefail
cd "$(dirname "$0")/../.."
options=("$@")
nowhere=$(mktemp -d)
trap 'rm -r "$nowhere"' EXIT

# lock FOLDER PYTHON..., with the oldest Python first.
lock() {
  local folder=$1 python platform
  shift
  uv pip compile --quiet --universal --generate-hashes --only-binary :all: --no-annotate \
    --python-version "$1" --custom-compile-command internal/pyenv/lock.sh \
    "$folder/requirements.in" --output-file "$folder/requirements.txt" ${options[@]+"${options[@]}"}
  for python in "$@"; do
    for platform in {x86_64,aarch64}-{manylinux_2_28,apple-darwin}; do
      echo "$folder: Python $python on $platform"
      uv pip install --quiet --dry-run --require-hashes --only-binary :all: --target "$nowhere" \
        --python-version "$python" --python-platform "$platform" --requirements "$folder/requirements.txt"
    done
  done
}

lock kernelext/lab/assets 3.10 3.11 3.12 3.13 3.14
lock e2e/testdata/jupyter 3.11 3.12 3.13 3.14
lock internal/pyenv 3.11 3.12 3.13 3.14
lock .ci 3.11 3.12 3.13 3.14
