# List the recipes
default:
    @just --list

# Build, and make offers for the shipped example
demo:
    scripts/demo

# Run the tests
test *args:
    scripts/test {{args}}

# Build the Python package and run its tests
test-python *args:
    scripts/test-python {{args}}

# Lint and test, as continuous integration does
ci:
    .ci/run

# Time the benchmark cases beside Pyomo and mpi-sppy; see docs/methods.md
bench *args:
    scripts/install-tools
    cargo build --release --locked --bin offerstack
    python3 -m venv target/venv
    target/venv/bin/pip install --quiet highspy mpi-sppy Pyomo
    target/venv/bin/python benches/solve_peers.py target/release/offerstack {{args}}
