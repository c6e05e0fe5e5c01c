name: Release archives
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read
jobs:
  # The site is the same everywhere, and its headers are this release's.
  site:
    runs-on: ubuntu-24.04
    container: rust:1-bookworm
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: actions/cache@v5
        with:
          path: ~/.cache/macrolens
          key: tools-${{ hashFiles('scripts/env.sh') }}
      - run: make site
      - uses: actions/upload-artifact@v7
        with:
          name: site
          path: dist
      - run: scripts/setup.sh extension && scripts/vsix.sh archives
      - uses: actions/upload-artifact@v7
        with:
          name: archive-extension
          path: archives
  archive:
    needs: site
    strategy:
      matrix:
        include:
          # An older C library lets the program run on more systems.
          - { runner: ubuntu-24.04, container: "rust:1-bookworm" }
          - { runner: ubuntu-24.04-arm, container: "rust:1-bookworm" }
          - { runner: macos-15 }
          - { runner: windows-2025, ending: .exe }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: site
          path: dist
      - run: cargo build --release --locked
      - run: target/release/macrolens expand public/examples/blue-paint.c
      - run: mkdir archives && scripts/dist.sh target/release/macrolens${{ matrix.ending }} archives
      - uses: actions/upload-artifact@v7
        with:
          name: archive-${{ matrix.runner }}
          path: archives
  publish:
    if: github.ref_type == 'tag'
    needs: archive
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: archive-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes ./*.tar.gz ./*.vsix
        env:
          GH_TOKEN: ${{ github.token }}
