GOLANGCI_LINT ?= golangci-lint

.PHONY: build test test-nats race lint compat dist bench generate fuzz chaos flip soak experiments

# bin/launch and bin/rank.
build:
	CGO_ENABLED=0 go build -trimpath -o bin/ ./cmd/...

# Tests that need more than Go skip with a message, or fail if PINCER_TEST_ALL is set.
# Many of them mostly wait, so more run at once than a small machine has cores.
test:
	GOGC=400 go test -vet=off -parallel 4 $(TESTFLAGS) ./...

# The tests in which ranks, links and programs run side by side, under the race detector.
concurrent = IterationCountsOnAny|TheFixedPoint|ExactSolution|MainJob|Killed|Frozen|PaidForTwice|OrIsKept|ServerRestarts|CompareOnReal|SchedulersSignal|QuickSuccession|MustBeClustered|BothTransports
race: export CGO_ENABLED = 1
race:
	go test -race -short -vet=off ./comm ./comm/broker ./comm/internal/shmlink ./comm/stack ./jobs/pincer
	go test -race -short -vet=off -parallel 4 -p 1 -run '$(concurrent)' ./jobs ./test/e2e

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet ./...
	go run ./test/lint
	$(GOLANGCI_LINT) run ./...

# Every importable package against the released commit's. Needs the history in git.
compat:
	go run ./test/compat

# Archives and Debian packages, in dist/. TARGETS picks some, as in: make dist TARGETS=linux/amd64
dist:
	.ci/dist $(TARGETS)

# BENCH picks groups by name, as in: make bench BENCH='relax multigrid'
bench: build
	go run ./test/bench $(BENCH)

# The vector kernels, from kernels/internal/gen.
generate:
	go generate ./kernels/...

# Runs each fuzz target in turn. FUZZ picks some by name, as in: make fuzz FUZZ='Enclosure|Run' FUZZTIME=10m
# An input that fails is saved in its package's testdata, and is a test from then on.
FUZZTIME ?= 2m
fuzz:
	@set -e; for package in $$(grep -rl --include='*_test.go' '^func Fuzz' . | xargs -n 1 dirname | sort -u); do \
		for target in $$(sed -n 's/^func \(Fuzz[A-Za-z]*\)(.*/\1/p' $$package/*_test.go | grep -E '$(or $(FUZZ),.)'); do \
			echo "$$package $$target"; \
			go test -vet=off -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 50x $(TESTFLAGS) $$package; \
		done; \
	done

# The tests with real ranks again, with all data through NATS.
test-nats:
	PINCER_TEST_NATS=1 GOGC=400 go test -vet=off -parallel 4 $(TESTFLAGS) ./test/e2e ./test/cluster

# 200 seeded faults on three hosts in network namespaces, on each transport. Needs root.
chaos:
	PINCER_TEST_NATS=1 PINCER_TEST_ALL=1 PINCER_FAULTS=200 go test -count=1 -timeout 30m -run Chaos -v ./test/cluster
	PINCER_TEST_ALL=1 PINCER_FAULTS=200 go test -count=1 -timeout 30m -run Chaos -v ./test/cluster

# Random problems, with every claim judged by an oracle. SEED is that of the first one.
# MANUFACTURED counts those for prove = "equation", which are made from known solutions.
PROBLEMS ?= 20000
MANUFACTURED ?= 6000
SEED ?= 0
soak:
	GOGC=400 PINCER_PROBLEMS=$(PROBLEMS) PINCER_SEED=$(SEED) go test -vet=off -count=1 -timeout 0 -run TestEveryClaim -v ./jobs
	GOGC=400 PINCER_PROBLEMS=$(MANUFACTURED) PINCER_SEED=$(SEED) go test -vet=off -count=1 -timeout 0 -run TestManufactured -v ./jobs

# Flips each rounding direction of the trusted files in turn; a test must fail every time.
flip:
	go run ./test/flip $(FILES)

# The three published experiments in virtual time, with their pictures.
experiments: build
	mkdir -p docs/pictures
	for run in dirichlet:20 zebra:20 cube:8; do \
		name=$${run%:*}; \
		bin/launch simulate -n 1..$${run#*:} --out bin/experiments/$$name jobs/examples/$$name.toml || exit 1; \
		cp bin/experiments/$$name/speedup.svg docs/pictures/$$name.svg; \
	done
