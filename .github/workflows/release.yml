# When a release is published: builds the archives, the wheels and the R package, tries each archive on its own platform, and
# attaches them.
name: Release

on:
  release:
    types: [published]
  workflow_dispatch: # Builds and tries them, and attaches nothing.

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: packaging/make-archives
      - uses: actions/setup-python@v5
        with:
          python-version: '3.13'
      - run: pip install hatchling && packaging/make-wheels --out artifacts/archives
      - run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends r-base-core
      - run: R CMD build ../../r
        working-directory: artifacts/archives
      - uses: actions/upload-artifact@v4
        with:
          name: archives
          path: artifacts/archives
          compression-level: 0

  try:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04 }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm }
          - { platform: win-x64, runner: windows-2025 }
          - { platform: win-arm64, runner: windows-11-arm }
          - { platform: osx-x64, runner: macos-15-intel }
          - { platform: osx-arm64, runner: macos-15 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: archives
      - name: Fit and resume an example
        shell: bash
        env:
          PLATFORM: ${{ matrix.platform }}
        run: |
          if [[ $PLATFORM == win-* ]]; then 7z x ./*-"$PLATFORM".zip; else tar -xf ./*-"$PLATFORM".tar.gz; fi
          mv pointmass-*-"$PLATFORM" engine
          engine/pointmass example nile
          engine/pointmass fit nile/model.bug nile/data.csv --out run --seed 1
          engine/pointmass resume run --draws 2000 --json > summary.json
          grep '"trust": "good"' summary.json

  attach:
    if: github.event_name == 'release'
    needs: try
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: archives
      - run: gh release upload "$TAG" ./* --repo "$GITHUB_REPOSITORY" --clobber
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ github.event.release.tag_name }}
