"""Deaths and watched sums, from the bot and the files to the people who are told."""

CHOLERA = "sources: [{file: counts.csv}]\ndiseases:\n  cholera: {method: ears, %s}\n"
