# Written once by `ewars publish`. GitLab Pages serves the folder `public` of this branch as it is.
pages:
  script: ["true"]
  artifacts:
    paths: [public]
