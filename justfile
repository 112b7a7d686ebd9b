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
