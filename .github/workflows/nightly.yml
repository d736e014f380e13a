name: nightly

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
    inputs:
      accept:
        description: Make the latest night the baseline, and then run
        type: boolean

permissions:
  contents: read

concurrency: nightly

jobs:
  nightly:
    runs-on: ubuntu-latest
    timeout-minutes: 135
    steps:
      - uses: actions/checkout@v5
      - run: rustup update stable && cargo install --locked cargo-fuzz
      - id: history
        uses: actions/cache/restore@v5
        with:
          path: history
          key: history-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: history-
      # The summary that came with the history is last night's.
      - id: fresh
        run: rm -f history/summary.md
      - if: inputs.accept
        run: scripts/nightly --accept
      # This limit comes before the job's, so that the steps below still have time.
      - run: scripts/nightly
        timeout-minutes: 120
      - if: always()
        run: |
          if [ "${{ steps.fresh.outcome }}" = success ] && [ -f history/summary.md ]; then
            cat history/summary.md
          else
            echo "The nightly script did not start."
          fi >> "$GITHUB_STEP_SUMMARY"
      # Without the history, an empty one would take its place.
      - if: always() && steps.history.outcome == 'success'
        uses: actions/cache/save@v5
        with:
          path: history
          key: history-${{ github.run_id }}-${{ github.run_attempt }}
      - if: always() && steps.history.outcome == 'success'
        uses: actions/upload-artifact@v6
        with:
          name: history
          path: history
