# Builds the downloads and their checksums from a tag, into a draft release that a maintainer then publishes.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  downloads:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - uses: mamba-org/setup-micromamba@v3
        with:
          micromamba-binary-path: ${{ runner.temp }}/bin/micromamba
          init-shell: none

      - name: Refuse a tag that is not the package's version
        run: grep --fixed-strings "__version__ = \"${GITHUB_REF_NAME#v}\"" xlpension/_base/version.py

      - name: Install NSIS
        run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends nsis

      - name: Build the downloads
        run: |
          export PATH="$RUNNER_TEMP/bin:$PATH"
          python -m scripts.release installer
          python -m scripts.release page

      - name: Write their checksums
        working-directory: dist
        run: sha256sum xlpension* > SHA256SUMS.txt

      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --generate-notes
