# The weekly round in GitHub Actions. Save it as .github/workflows/weekly.yml in the repository that holds your
# ewars.yaml and data, and have GitHub Pages serve the branch gh-pages.
#
# Keep that repository private if its data files are not for the public. The bot cannot run here: it needs a machine
# that stays on, and the round must then run on that machine too.
name: Weekly bulletin
on:
  schedule:
    - cron: "0 9 * * 3"      # Wednesdays, 09:00 UTC
  workflow_dispatch:
concurrency: bulletin
permissions:
  contents: write
jobs:
  bulletin:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install ewars
        # Set the repository variable EWARS_SOURCE to git+https://…/ewars.git@TAG, or to the path of a wheel.
        run: pip install "$EWARS_SOURCE"
        env:
          EWARS_SOURCE: ${{ vars.EWARS_SOURCE }}
      - name: Build and publish
        run: ewars weekly --week last --remote "https://x-access-token:$TOKEN@github.com/$GITHUB_REPOSITORY.git"
        env:
          TOKEN: ${{ secrets.GITHUB_TOKEN }}
      - name: Keep the calibration and the archive
        # This machine is thrown away, so what must last goes back into the repository.
        if: always()
        run: |
          git add --force ewars-state ':!ewars-state/*lock'
          git diff --cached --quiet || git -c user.name=ewars -c user.email=ewars@localhost commit -m "Weekly state"
          git push
