# Lints and tests every push and pull request. A fork can run it as it is: it needs no secret and no test data.
# Tests that need KIJUN_TEST_DATA, a browser or an external store skip here, and the log lists them with the reason.
# Before a release, .ci/run runs those too.
name: Test

on:
  push:
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # Debian, as for .ci/run. The runner's own image has browsers and servers whose versions we do not choose.
    container:
      image: python:3.11-bookworm
      # Some tests wait for a process to end. A container needs an init process to clear away ended ones.
      options: --init
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Install Java, for the OWL reasoner
        run: apt-get update -qq && apt-get install -y -qq --no-install-recommends default-jdk-headless
      - run: make lint
      - run: make test
