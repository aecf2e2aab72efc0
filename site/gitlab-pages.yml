# Written once by `ewars publish`. GitLab Pages serves the folder `public` of this branch as it is.
# Before GitLab 17.6, name the job `pages`, and remove the line `pages: true`.
bulletin:
  pages: true
  script: ["true"]
  artifacts:
    paths: [public]
