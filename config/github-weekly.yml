# The weekly round in GitHub Actions. Save it as .github/workflows/weekly.yml in the repository that holds your
# ewars.yaml and data, and under Settings, Pages, set the source to "GitHub Actions". A push with GITHUB_TOKEN starts no
# Pages build, so the branch gh-pages only keeps the published weeks, and the last steps deploy it.
#
# The repository holds your data and ewars-state, whose counts `hide_counts_below` does not hide. So the round refuses
# a public repository, unless you set the repository variable EWARS_DATA_IS_PUBLIC to true. Pages from a private one
# needs a paid plan. Without one, publish to a second, public repository: see "GitHub Actions" in docs/publishing.md.
#
# The bot cannot run here: it needs a machine that stays on, and the round must then run on that machine too.
name: Weekly bulletin
on:
  schedule:
    - cron: "0 9 * * 3"      # Wednesdays, 09:00 UTC
  workflow_dispatch:
concurrency: bulletin
permissions:
  contents: write
  pages: write
  id-token: write
jobs:
  check:
    runs-on: ubuntu-latest
    permissions:
      actions: write
      contents: read
    outputs:
      newest: ${{ steps.commit.outputs.newest }}
    env:
      GH_TOKEN: ${{ secrets.GITHUB_TOKEN }}
    steps:
      - name: Refuse to put unhidden counts into a public repository
        env:
          DATA_IS_PUBLIC: ${{ vars.EWARS_DATA_IS_PUBLIC }}
        run: |
          private=$(gh api "repos/$GITHUB_REPOSITORY" --jq .private)
          if [ "$private" != true ] && [ "$DATA_IS_PUBLIC" != true ]; then
            echo "::error::This repository is public, and the round would commit ewars-state, with unhidden counts." \
              "Make it private, or set the repository variable EWARS_DATA_IS_PUBLIC to true."
            exit 1
          fi
      - name: Hand over to a new run, unless this one is on the newest commit
        # Pages may ignore a second deployment of one commit. Each round adds a commit, so the newest has had none.
        id: commit
        run: |
          newest=$(gh api "repos/$GITHUB_REPOSITORY/commits/$GITHUB_REF_NAME" --jq .sha)
          if [ "$newest" = "$GITHUB_SHA" ]; then
            echo "newest=true" >> "$GITHUB_OUTPUT"
          else
            gh workflow run "$GITHUB_WORKFLOW" --repo "$GITHUB_REPOSITORY" --ref "$GITHUB_REF_NAME"
          fi
  bulletin:
    needs: check
    if: needs.check.outputs.newest == 'true'
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0       # the history tells ewars when each data file last changed
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install ewars
        # Set the repository variable EWARS_SOURCE to git+https://…/ewars.git@TAG, or to the path of a wheel.
        run: pip install "$EWARS_SOURCE"
        env:
          EWARS_SOURCE: ${{ vars.EWARS_SOURCE }}
      - name: Build and publish
        id: publish
        run: ewars weekly --week last --remote "https://x-access-token:$TOKEN@github.com/$GITHUB_REPOSITORY.git"
        env:
          TOKEN: ${{ secrets.GITHUB_TOKEN }}
          EWARS_DHIS2_TOKEN: ${{ secrets.EWARS_DHIS2_TOKEN }}   # only for a DHIS2 source
      - name: Keep the calibration and the archive
        # This machine is thrown away, so what must last goes back into the repository.
        if: always()
        run: |
          git add --force ewars-state ':!ewars-state/*lock'
          git config user.name ewars
          git config user.email ewars@localhost
          git commit --allow-empty -m "Weekly state"
          for try in 1 2 3 4 5; do
            # Somebody may have pushed new data meanwhile.
            git pull --rebase --autostash && git push && exit 0
            git rebase --abort || true
            sleep $((try * 5))
          done
          exit 1
      - name: Take the site from its branch
        if: ${{ !cancelled() && steps.publish.outcome == 'success' }}
        run: |
          git fetch --depth=1 origin gh-pages
          mkdir "$RUNNER_TEMP/site"
          git archive FETCH_HEAD | tar -x -C "$RUNNER_TEMP/site"
      - uses: actions/upload-pages-artifact@v5
        if: ${{ !cancelled() && steps.publish.outcome == 'success' }}
        with:
          path: ${{ runner.temp }}/site
      - uses: actions/deploy-pages@v5
        if: ${{ !cancelled() && steps.publish.outcome == 'success' }}
        id: deploy
