#!/usr/bin/env bash
# The Jupyter kernel's checks. `jupyter.sh setup` installs their Python tools; `jupyter.sh lint` lints
# them; `jupyter.sh test` drives the kernel with Jupyter's clients; `jupyter.sh lab` drives it in
# JupyterLab, and saves pictures in target/screenshots/. Each mode installs what it lacks.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
cd "$ROOT"

TESTS=tests/jupyter
VENV=$CACHE/jupyter
export PYTHONDONTWRITEBYTECODE=1

# Debian's python3 comes without the part of `venv` that installs pip.
install_python() {
  if python3 -c 'import ensurepip, venv' 2>/dev/null; then return; fi
  if ! command -v apt-get >/dev/null; then
    echo "Install Python 3.11 or later, with its venv module, and run this again." >&2
    exit 1
  fi
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends python3-venv
}

# Installs a file of requirements. The venv keeps a copy, to tell when that has changed.
install_packages() {
  if ! "$VENV/bin/python" -c 'import pip' 2>/dev/null; then
    install_python
    python3 -m venv --clear "$VENV"
  fi
  if cmp -s "$TESTS/$1" "$VENV/$1"; then return; fi
  "$VENV/bin/python" -m pip install --quiet --disable-pip-version-check --requirement "$TESTS/$1"
  cp "$TESTS/$1" "$VENV/$1"
}

# Installs the debug build's kernel in a folder of its own, and hides the user's Jupyter settings.
install_kernel() {
  cargo build --locked --bin macrolens
  export MACROLENS=${CARGO_TARGET_DIR:-$ROOT/target}/debug/macrolens
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  export JUPYTER_DATA_DIR=$scratch/data JUPYTER_CONFIG_DIR=$scratch/config JUPYTER_RUNTIME_DIR=$scratch/runtime
  # A C process that a test kills cannot remove its own folder.
  export TMPDIR=$scratch
  unset JUPYTER_PATH JUPYTERLAB_SETTINGS_DIR JUPYTERLAB_WORKSPACES_DIR MACROLENS_BASE
  "$MACROLENS" jupyter install
}

case ${1:-} in
  setup)
    install_packages requirements.txt
    ;;
  lint)
    install_packages requirements.txt
    "$VENV/bin/ruff" check --no-cache "$TESTS"
    "$VENV/bin/ruff" format --no-cache --check "$TESTS"
    ;;
  test)
    install_packages requirements.txt
    install_kernel
    "$VENV/bin/python" "$TESTS/run.py" "${@:2}"
    ;;
  lab)
    install_packages requirements-lab.txt
    install_kernel
    JUPYTER_LAB=$VENV/bin/jupyter-lab tsx --test --test-reporter=spec "$TESTS/lab.test.js"
    ;;
  *)
    echo "usage: $0 setup | lint | test [NAME...] | lab" >&2
    exit 2
    ;;
esac
