#!/usr/bin/env bash
# Installs code-server, which is VS Code for a browser, into $CODE_SERVER, with the Node.js that it needs.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"

[ ! -e "$CODE_SERVER/installed" ] || exit 0
rm -rf "$CODE_SERVER"

# unpack PACKAGE FOLDER
unpack() {
  local archive
  mkdir -p "$2"
  archive=$(cd "$2" && npm pack --silent "$1")
  tar -xzf "$2/$archive" -C "$2" --strip-components=1
  rm "$2/$archive"
}

unpack "code-server@$CODE_SERVER_VERSION" "$CODE_SERVER"
unpack "node-linux-$(node -p process.arch)@24.24.0" "$CODE_SERVER/node"
for folder in "$CODE_SERVER" "$CODE_SERVER/lib/vscode"; do
  (cd "$folder" && PATH=$CODE_SERVER/node/bin:$PATH npm install --omit=dev --ignore-scripts --no-audit --no-fund)
done
# These call outside addresses.
rm -rf "$CODE_SERVER"/lib/vscode/extensions/{copilot,github,tunnel-forwarding,*-authentication}
touch "$CODE_SERVER/installed"
