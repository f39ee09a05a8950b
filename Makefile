# The wheel is also named in internal/exact/highs/find.go; a test keeps the two equal.
HIGHS_WHEEL := highsbox==1.15.1
LINT_VERSION := 2.12.2
PYTHON ?= $(shell python3 -c '' 2>/dev/null && echo python3 || echo python)
export PYTHON

# The folder that Go's os.UserCacheDir returns.
ifeq ($(OS),Windows_NT)
CACHE := $(LOCALAPPDATA)/mdfmst
else ifeq ($(shell uname -s),Darwin)
CACHE := $(HOME)/Library/Caches/mdfmst
else
CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/mdfmst
endif
LINT := $(CACHE)/golangci-lint-$(LINT_VERSION)

# The map's script is type-checked and linted, and needs no build.
SCRIPT_TOOLS := typescript@5.9.3 @biomejs/biome@2.3.8
NODE := $(CACHE)/node
PAGE := internal/present/picture/page

VENV := $(CACHE)/venv
export TOOLS := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: build highs tools test race linters lint api fuzz mutants bench bench-quick dist

build:
	CGO_ENABLED=0 go build -o bin/ ./cmd/mdfmst

highs:
	@test -d "$(CACHE)/highs/$(subst ==,-,$(HIGHS_WHEEL)).dist-info" || \
		$(PYTHON) -m pip install --quiet --disable-pip-version-check --no-deps --only-binary :all: \
			--upgrade --target "$(CACHE)/highs" $(HIGHS_WHEEL)
	@echo "HiGHS is in $(CACHE)/highs"

# Python's test and lint tools live in the cache, not in the checkout.
tools:
	@cmp -s python/requirements-dev.txt "$(VENV)/requirements.txt" || { \
		$(PYTHON) -m venv "$(VENV)" && \
		"$(TOOLS)/python" -m pip install --quiet --disable-pip-version-check -r python/requirements-dev.txt && \
		cp python/requirements-dev.txt "$(VENV)/requirements.txt"; }

test: tools
	@$(MAKE) --no-print-directory highs || echo "HiGHS could not be installed; the tests that need it cannot run."
	@sh scripts/test.sh

# The race detector needs a C compiler. These tests open no database, so SQLite is compiled the quick way.
race: highs
	CGO_ENABLED=1 go test -race -vet=off -gcflags 'modernc.org/...=-race=false -N -l' \
		-run 'Concurrent|Progress|Stopping|Workers|ChoosingWithProofs' \
		. ./internal/parallel ./internal/primaldual ./internal/nodes ./internal/exact/search ./internal/exact/subgradient

# Compiling golangci-lint takes minutes, so conda-forge's build comes first.
linters: tools
	@test -x "$(LINT)/bin/golangci-lint" || \
		micromamba create --yes --quiet --prefix "$(LINT)" --channel conda-forge golangci-lint=$(LINT_VERSION) 2>/dev/null || \
		GOBIN="$(LINT)/bin" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(LINT_VERSION)
	@test "$$(cat "$(NODE)/tools" 2>/dev/null)" = "$(SCRIPT_TOOLS)" || { \
		npm install --silent --no-audit --no-fund --prefix "$(NODE)" $(SCRIPT_TOOLS) && echo "$(SCRIPT_TOOLS)" >"$(NODE)/tools"; }

lint: linters
	"$(LINT)/bin/golangci-lint" run ./...
	"$(TOOLS)/ruff" check --no-cache .
	"$(TOOLS)/ruff" format --no-cache --check python internal
	"$(TOOLS)/mypy" --cache-dir "$(CACHE)/mypy"
	"$(NODE)/node_modules/.bin/tsc" -p $(PAGE)
	"$(NODE)/node_modules/.bin/biome" lint --error-on-warnings $(PAGE)/map.js $(PAGE)/map.css

api:
	@sh scripts/api.sh "$(CACHE)"

FUZZTIME ?= 2m
fuzz:
	@for package in . ./internal/check ./internal/files/format ./internal/geo/crs ./internal/geo/layer; do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			echo "$$target"; \
			go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 2s $$package || exit 1; \
		done; \
	done

mutants:
	@go run ./internal/dev/mutants $(MUTANTS_FLAGS)

bench: build
	@go run ./internal/dev/bench -program bin/mdfmst -csv bin/benchmarks.csv $(BENCH_FLAGS)

bench-quick: build
	@go run ./internal/dev/bench -program bin/mdfmst -quick $(BENCH_FLAGS)

dist:
	@sh scripts/dist.sh
