"""Scores the bot on the invented, model-labelled messages: `python -m benchmarks.understanding`."""

import tempfile
from pathlib import Path

from tests.support.labelled import SETS, outcomes


def main() -> None:
    for path in sorted(SETS.glob("*.txt")):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            found = outcomes(path.name, Path(folder))
        plain, wrong = [one for one in found if one.kind == "plain"], [one for one in found if one.is_wrong]
        smooth = sum(one.is_smooth for one in plain)
        print(f"{path.name}: {len(wrong)} of {len(found)} stored wrongly with no question")
        print(f"  {smooth} of {len(plain)} plain ones ({smooth / len(plain):.0%}) stored with none")
        for one in found:
            if one.is_wrong or (one.kind == "plain" and not one.is_smooth):
                print(f"  {'wrong' if one.is_wrong else 'asked'}: {one.text} {sorted(one.stored) or ''}")


if __name__ == "__main__":
    main()
