"""Our sampler beside JAGS: the same Poisson model, priors and 21 simulated series, and the same diagnostics."""

import argparse
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.season import counties, simulate
from ewars.methods.season import model
from ewars.methods.season.convergence import CHAINS, Diagnosis
from ewars.methods.season.model import CountSeries, SeasonParameters
from ewars.methods.season.sampling import sample, watched_values
from ewars.methods.season.year import SeasonYear
from ewars.settings.season import SeasonSettings

YEAR = SeasonYear(6)
JAGS_CHAINS, JAGS_WARMUP, JAGS_DRAWS = 2, 500, 2000
DEVIATIONS = {
    "centred": "deviation[y, k] ~ dnorm(0, pow(sd[k], -2))",
    "non-centred": "score[y, k] ~ dnorm(0, 1)\n deviation[y, k] <- sd[k] * score[y, k]",
}
"""Two ways to write the same model. How well JAGS mixes depends on which."""
MODEL = f"""
model {{
  for (j in 1:length(cases)) {{
    cases[j] ~ dpois(exp(offset[j] + (1 - v[j]) * b[year[j]] + v[j] * b[year[j] + 1]
      + Ts[year[j]] * pow(({model.WEEK_MEAN} * cos(2 * pi * v[j] - Thetas[year[j]]) + 1) / 2, Ks[year[j]])))
  }}
  for (y in 1:years) {{
    for (k in 1:3) {{ DEVIATIONS }}
    Ts[y] <- height + deviation[y, 1]
    Ks[y] <- K * exp(deviation[y, 2])
    Thetas[y] <- Theta + deviation[y, 3]
  }}
  for (y in 1:(years + 1)) {{ b[y] ~ dnorm(0, {model.BASE_SD**-2}) }}
  for (k in 1:3) {{ sd[k] ~ dnorm(0, pow(scales[k], -2)) T(0,) }}
  height ~ dnorm(0, {model.AMPLITUDE_SD**-2}) T(0,)
  logK ~ dnorm({model.LOG_SHARPNESS_MEAN}, {model.LOG_SHARPNESS_SD**-2})
  K <- exp(logK)
  Theta ~ dunif(guess - pi, guess + pi)
}}
"""
MONITORED = ("height", "K", "Theta", "Ts", "Ks", "Thetas", "b", "sd")


def series_of(county: str) -> CountSeries:
    rows = simulate(county)
    cases, years = rows["cases"].to_numpy(float), YEAR.label(rows["year"], rows["week"])
    return CountSeries.of(cases, np.ones(len(cases)), years, YEAR.position(rows["week"]))


def by_ewars(series: CountSeries) -> np.ndarray:
    """Chains by draws by parameters."""
    posterior = sample(series, [1], SeasonSettings().draws, negative_binomial=False)
    values = watched_values(posterior.parameters, posterior.scales[:, :3])
    return values.reshape(CHAINS, -1, values.shape[1])


def by_jags(series: CountSeries, form: str, draws: int = JAGS_DRAWS) -> np.ndarray:
    def dump(**values: object) -> str:
        return "".join(f"{name} <- c({', '.join(map(str, np.ravel(one)))})\n" for name, one in values.items())

    chains = range(1, JAGS_CHAINS + 1)
    data = {"cases": series.cases, "offset": series.offset, "v": series.position, "year": series.year + 1}
    start = dump(height=1.5, logK=0.4, Theta=series.guess, b=np.full(series.years + 1, -1.0), sd=model.YEARLY_SDS / 2)
    script = [
        "model in model.bug",
        "data in data.R",
        f"compile, nchains({JAGS_CHAINS})",
        *(f"parameters in start{chain}.R, chain({chain})" for chain in chains),
        "initialize",
        f"adapt {JAGS_WARMUP}",
        *(f"monitor {name}" for name in MONITORED),
        f"update {draws}",
        "coda *",
    ]
    files = {
        "model.bug": MODEL.replace("DEVIATIONS", DEVIATIONS[form]),
        "data.R": dump(**data, years=series.years, guess=series.guess, pi=np.pi, scales=model.YEARLY_SDS),
        "script": "\n".join(script) + "\n",
    } | {f"start{n}.R": f'{start}".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {n}\n' for n in chains}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in files.items():
            (folder / file).write_text(text, encoding="utf-8")
        subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)
        nodes = np.array(
            [line.split()[0].partition("[")[0] for line in (folder / "CODAindex.txt").read_text().splitlines()]
        )
        tables = [np.loadtxt(folder / f"CODAchain{chain}.txt")[:, 1].reshape(len(nodes), -1).T for chain in chains]
    parts = [[table[:, nodes == node] for node in MONITORED] for table in tables]
    return np.array([watched_values(SeasonParameters(*part[:-1]), part[-1]) for part in parts])


def r_hat_and_ess(draws: np.ndarray) -> tuple[float | None, float | None]:
    found = Diagnosis.of(np.concatenate(draws), 0, chains=len(draws))
    return found.r_hat, found.ess


def cpu_seconds() -> float:
    times = psutil.Process().cpu_times()
    return time.process_time() + times.children_user + times.children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--regions", type=int, default=21)
    parser.add_argument("--form", choices=list(DEVIATIONS), default="centred", help="of the model in JAGS")
    options = parser.parse_args()
    if not shutil.which("jags"):
        raise SystemExit("This needs the program `jags`.")
    rows = []
    for county in counties().index[: options.regions]:
        series = series_of(county)
        started = cpu_seconds()
        ours = by_ewars(series)
        between = cpu_seconds()
        theirs = by_jags(series, options.form)
        costs = between - started, cpu_seconds() - between
        gap = np.abs(np.median(ours, axis=(0, 1)) - np.median(theirs, axis=(0, 1))) / ours.std(axis=(0, 1))
        rows.append((county, costs[0], *r_hat_and_ess(ours), costs[1], *r_hat_and_ess(theirs), gap.mean()))
    columns = ["county", "cpu", "r_hat", "ess", "jags cpu", "jags r_hat", "jags ess", "gap in SDs"]
    table = pd.DataFrame(rows, columns=columns).set_index("county")
    print(table.round(2).to_string())
    for title, of in (("summed over regions", np.sum), ("in the worst region", np.min)):
        ours, theirs = (of(table[f"{who}ess"]) / table[f"{who}cpu"].sum() for who in ("", "jags "))
        print(f"Smallest ESS per CPU second, {title}: {ours:.2f} to {theirs:.2f}, {ours / theirs:.1f} times")
    print(f"CPU seconds: {table['cpu'].sum():.0f} to {table['jags cpu'].sum():.0f}")


if __name__ == "__main__":
    main()
