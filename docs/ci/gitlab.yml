# Save as .gitlab-ci.yml
# Set the variable TEGEN_URL to a pinned git URL: git+https://HOST/PATH/tegen.git@TAG
tegen:
  image: python:3.12
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - pip install "$TEGEN_URL"
    - git fetch --depth 1 origin "$CI_MERGE_REQUEST_TARGET_BRANCH_NAME"
    - mkdir deployed
    - if git cat-file -e FETCH_HEAD:build; then git archive FETCH_HEAD:build | tar -x -C deployed; fi
    - tegen check inventory.yaml --golden build --from build --max-changes 0 --junit tegen.xml
    - tegen verify build
    - tegen diff deployed build --gate --format markdown > review.md
  artifacts:
    when: always
    paths: [review.md]
    reports: {junit: tegen.xml}
