#!/usr/bin/env bash
# vsix.sh FOLDER: packs the VS Code extension as FOLDER/macrolens.vsix.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"

mkdir -p "$1"
folder=$(cd "$1" && pwd)
cd "$ROOT/editors/vscode"
tsx build.mts
# The bundle holds the dependencies.
node_modules/.bin/vsce package --no-dependencies --allow-missing-repository --out "$folder/macrolens.vsix"
