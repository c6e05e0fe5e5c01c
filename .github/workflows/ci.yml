name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    # Later releases deny user namespaces, which the sandbox needs.
    runs-on: ubuntu-22.04
    # The tests compare with gcc 12, which is this release's compiler.
    container:
      image: rust:1-bookworm
      options: --security-opt seccomp=unconfined --security-opt apparmor=unconfined
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/cache@v4
        with:
          path: ~/.cache/macrolens
          key: tools-${{ hashFiles('scripts/env.sh') }}
      - run: rustup component add clippy rustfmt
      - run: bash .ci/run
