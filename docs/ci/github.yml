# Save as .github/workflows/tegen.yml
# Set the variable TEGEN_URL to a pinned git URL: git+https://HOST/PATH/tegen.git@TAG
name: tegen
on: pull_request
permissions:
  contents: read
jobs:
  tegen:
    runs-on: ubuntu-latest
    env:
      TEGEN_URL: ${{ vars.TEGEN_URL }}
    defaults:
      run: {shell: bash}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - run: pip install "$TEGEN_URL"
      - run: git fetch --depth 1 origin "$GITHUB_BASE_REF"
      - run: mkdir deployed
      - run: if git cat-file -e FETCH_HEAD:build; then git archive FETCH_HEAD:build | tar -x -C deployed; fi
      - run: tegen check inventory.yaml --golden build --from build --max-changes 0 --junit tegen.xml
      - run: tegen verify build
      - run: tegen diff deployed build --gate --format markdown >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: always()
        with: {name: tegen, path: tegen.xml}
