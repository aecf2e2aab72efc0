"""NumPyro's No-U-Turn sampler on the model. The only module that imports JAX.

Yearly deviations make a posterior that is hard for a sampler in two ways: a funnel where cases are few, and a thin
ridge where they are many. So the sampler moves in standard scores: for given SDs, the `Approximation` says where the
other parameters lie and how they scatter. That is a change of variables, with its Jacobian; the posterior is exact.
"""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.linalg import solve_triangular
from jax.scipy.special import gammaln
from numpyro.diagnostics import effective_sample_size, split_gelman_rubin
from numpyro.infer.hmc import hmc
from numpyro.infer.hmc_util import dual_averaging

from ewars.core.arrays import Floats
from ewars.methods.season import model
from ewars.methods.season.approximation import Approximation
from ewars.methods.season.model import CountSeries

SCALES = 4
"""A position starts with the SDs of τ, κ and θ, and α; the standard scores follow."""
_SCALE_PRIORS = np.r_[model.YEARLY_SDS, model.EXTRA_SD]
_SCALE_BENDS = _SCALE_PRIORS / 2
_BLOCK = 500
_DEEPEST = 7


class Chain(NamedTuple):
    """One chain of the sampler, with a row for each draw."""

    positions: Floats
    free: Floats
    scales: Floats
    diverged: Floats


def scale_positions(scales: Floats) -> Floats:
    """The start of a position, for given SDs and α."""
    return np.log(np.expm1(scales / _SCALE_BENDS))


def run_chain(
    series: CountSeries,
    near: Approximation,
    start: Floats,
    variances: Floats,
    random: np.random.Generator,
    *,
    warmup: int,
    draws: int,
    acceptance: float,
    negative_binomial: bool,
) -> Chain:
    """`variances` are those of a position's entries, as far as they are known. The warm-up finds the step size."""
    blocks, step_size = [], 0.1
    lengths = [warmup, *np.diff([*range(0, draws, _BLOCK), draws]).tolist()]
    with jax.enable_x64(True), jax.default_device(jax.devices("cpu")[0]):
        for at, length in enumerate(lengths):
            key = random.integers(2**32, size=2, dtype=np.uint32)
            tuning = (step_size, acceptance, at == 0, length)
            block, found = _advance(key, start, variances, tuning, series, near, negative_binomial)
            blocks.append(Chain(*(np.asarray(values)[:length] for values in block)))
            start, step_size = blocks[-1].positions[-1], float(found)
    return Chain(*(np.concatenate(values) for values in zip(*blocks[1:], strict=True)))


def r_hat_and_ess(draws: Floats) -> tuple[float | None, float | None]:
    """The worst of each over the parameters, for chains by draws by parameters. None if a chain never moved."""
    with np.errstate(all="ignore"):
        r_hat, ess = split_gelman_rubin(draws).max(), np.abs(effective_sample_size(draws)).min()
    return (float(r_hat), float(ess)) if np.isfinite([r_hat, ess]).all() else (None, None)


def _place(position: Any, near: Approximation) -> tuple[Any, Any, Any, Any]:
    """The scales; the unbounded numbers, and those over their prior SDs; the logarithm of the Jacobian."""
    scales = _SCALE_BENDS * jax.nn.softplus(position[:SCALES])
    scores = position[SCALES:]
    prior = model.prior_scales(scales[:3], (len(scores) - 4) // 4, jnp)
    root = jnp.linalg.cholesky(near.information * jnp.outer(prior, prior) + np.eye(len(scores)), symmetrize_input=False)
    centre = solve_triangular(root, prior * near.pull, lower=True)
    standard = solve_triangular(root, centre + scores, lower=True, trans=1)
    jacobian = jax.nn.log_sigmoid(position[:SCALES]).sum() - jnp.log(jnp.diag(root)).sum()
    return scales, prior * standard, standard, jacobian


def potential(position: Any, series: CountSeries, near: Approximation, negative_binomial: bool) -> Any:
    """Minus the logarithm of the posterior density, up to a constant."""
    scales, free, standard, jacobian = _place(position, near)
    given = model.unpack(free, series.guess, jnp)
    prior = -((scales / _SCALE_PRIORS) ** 2).sum() / 2 - (standard[1] ** 2 + (standard[3:] ** 2).sum()) / 2
    prior += jax.nn.log_sigmoid(free[0] / model.BEND) - (given.amplitude[0] / model.AMPLITUDE_SD) ** 2 / 2
    prior -= 2 * jnp.logaddexp(free[2] / np.pi, -free[2] / np.pi)
    logs, cases = model.log_mean(given, series, jnp), series.cases
    if negative_binomial:
        size = 1 / (scales[3] ** 2 + 1e-7)
        weekly = gammaln(cases + size) - gammaln(size) + cases * (logs - jnp.log(size))
        weekly -= (cases + size) * jnp.log1p(jnp.exp(logs) / size)
    else:
        weekly = cases * logs - jnp.exp(logs)
    return -(prior + jacobian + series.seen @ weekly)


@partial(jax.jit, static_argnums=6)
def _advance(
    key: Any, start: Any, variances: Any, tuning: Any, series: CountSeries, near: Approximation, negative_binomial: bool
) -> tuple[Chain, Any]:
    """Makes up to `_BLOCK` draws. All else is an argument, so one compilation serves every place, chain and attempt."""
    step_size, acceptance, adapting, length = tuning
    begin, transition = hmc(lambda position: potential(position, series, near, negative_binomial), algo="NUTS")
    state = begin(
        start,
        num_warmup=0,
        inverse_mass_matrix=variances,
        adapt_step_size=False,
        adapt_mass_matrix=False,
        max_tree_depth=_DEEPEST,
        rng_key=key,
    )
    begin_averaging, average = dual_averaging(gamma=0.15)

    def draw(at: Any, carried: Any) -> Any:
        state, averaged, size, kept = carried
        state = transition(state._replace(adapt_state=state.adapt_state._replace(step_size=size)))
        averaged = average(acceptance - state.accept_prob, averaged)
        scales, free, *_ = _place(state.z, near)
        row = Chain(state.z, free, scales, state.diverging)
        kept = Chain(*(values.at[at].set(value) for values, value in zip(kept, row, strict=True)))
        return state, averaged, jnp.where(adapting, jnp.exp(averaged[0]), size), kept

    shapes = (len(start),), (len(start) - SCALES,), (SCALES,), ()
    empty = Chain(*(jnp.zeros((_BLOCK, *shape)) for shape in shapes))
    _, averaged, _, kept = jax.lax.fori_loop(0, length, draw, (state, begin_averaging(np.log(0.3)), step_size, empty))
    return kept, jnp.where(adapting, jnp.exp(averaged[1]), step_size)
