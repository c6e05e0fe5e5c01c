.PHONY: run site test lint clients bench generated docs dist fuzz platforms

run: site
	scripts/run.sh

site:
	scripts/setup.sh build
	scripts/build-site.sh

test:
	scripts/setup.sh test
	scripts/lint.sh
	scripts/test.sh

lint:
	scripts/setup.sh test
	scripts/lint.sh

clients: site
	scripts/setup.sh clients
	scripts/clients.sh
	scripts/jupyter.sh lab

bench:
	scripts/setup.sh bench
	scripts/build-site.sh
	cargo build --release --locked --bins --examples
	node_modules/.bin/tsx benches/run.ts

dist: site
	cargo build --release --locked
	scripts/dist.sh target/release/macrolens target
	scripts/setup.sh extension
	scripts/vsix.sh target

fuzz:
	scripts/setup.sh fuzz
	scripts/fuzz.sh

platforms:
	scripts/setup.sh platforms
	scripts/platforms.sh

generated: docs
	UPDATE_GENERATED=1 cargo test -p macrolens-api --lib

docs:
	UPDATE_DOCS=1 cargo test -p macrolens-core --test engines reference
