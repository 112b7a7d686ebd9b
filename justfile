# List the recipes
default:
    @just --list

# Build, and make offers for the shipped example
demo:
    scripts/demo

# Run the tests
test *args:
    scripts/test {{args}}

# Lint and test, as continuous integration does
ci:
    .ci/run
