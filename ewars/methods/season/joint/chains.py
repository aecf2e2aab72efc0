"""The sampler of the joint model: each sweep moves one kind of number after another, in all chains at once.

One trajectory through everything would let the most awkward place set the step, and the status, of all the others. So
each place has a move of its own. When a shared number or an SD moves, the places' own numbers follow as far as their
counts hold them back, which keeps the moves long for few cases and for many. The information only says how far that
is: every move is tested against the exact posterior.

A number is kept as a score, which its SD multiplies. A small SD moves as its logarithm, and a large one as itself.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import expit

from ewars.core.arrays import Floats, Ints, Mask
from ewars.methods.season import model
from ewars.methods.season.approximation import inverse_root, times
from ewars.methods.season.hamiltonian import Energy, Move, Pace, accepted
from ewars.methods.season.joint import pooling
from ewars.methods.season.joint.likelihood import Likelihood
from ewars.methods.season.joint.pooling import AMPLITUDE, ANGLE, BASE, DEGREES, HEAVY_TAILED, SDS, Pooling

_SDS = {
    "shared SDs": np.r_[pooling.FIELD, pooling.NATIONAL],
    "yearly SDs": pooling.OWN_YEARLY[:BASE],
    "own SDs": np.r_[pooling.OWN, pooling.OWN_YEARLY[BASE]],
}
"""The SDs that move together. A year's b trades off against its τ and κ, so it must be free to follow them."""
_WALK_ACCEPTANCE = 0.44


@dataclass(frozen=True, eq=False)
class Layer:
    """The places' own numbers, or the shared ones, which are kept as those of a single place."""

    scores: Floats
    kinds: Ints
    stretch: Floats
    """Student's t is a normal whose SD is stretched at random."""
    typical: Floats
    """The numbers of one chain, when the approximation was made."""

    def spread(self, sds: Floats) -> Floats:
        return sds[:, None, self.kinds] * self.stretch


class Following:
    """How some of the places' scores, the `followers`, give way when the numbers are pushed."""

    def __init__(self, information: Floats, spread: Floats, followers: Mask | slice) -> None:
        self.followers, self.spread = followers, spread[..., followers]
        pull = self.spread[..., None] * information[:, followers]
        self.root = inverse_root(pull[..., followers] * self.spread[..., None, :])
        self._whitened, self._information = self.root @ pull, information
        self.response = self.root.mT @ self._whitened

    def information(self) -> Floats:
        """The information on a push that is left after they have given way."""
        return self._information - self._whitened.mT @ self._whitened

    def diagonal(self) -> Floats:
        return np.einsum("pii->pi", self._information) - np.einsum("cpij,cpij->cpj", self._whitened, self._whitened)


class Chains:
    def __init__(
        self, likelihood: Likelihood, pooled: Pooling, numbers: Floats, extra: Floats, random: np.random.Generator
    ) -> None:
        """The chains start at the places' `numbers`, each with other SDs. `extra` is α, and stays where it is zero."""
        self._likelihood, self._random, self.extra = likelihood, random, extra
        self._design, chains = pooled.design.reshape(-1, len(pooled.shared_kinds)), len(numbers)
        self._sparse = sparse.csr_array(self._design)
        self._transposed = self._sparse.T.tocsr()
        self.sds = np.tile(SDS, (chains, 1))
        self.sds[:, : pooling.ESTIMATED] *= random.uniform(0.3, 1, (chains, pooling.ESTIMATED))
        shared = np.zeros((chains, 1, len(pooled.shared_kinds)))
        shared[:, 0, :3] = np.median(numbers[..., :3], axis=1) / SDS[pooling.OVERALL]
        self._shared = Layer(shared, pooled.shared_kinds, np.ones_like(shared), np.zeros(shared.shape[1:]))
        self._own = Layer(np.zeros_like(numbers), pooled.own_kinds, np.ones_like(numbers), np.zeros(numbers.shape[1:]))
        self._own.scores[:] = (numbers - self.numbers) / self._own.spread(self.sds)
        self._move_tails()
        self._moves = {
            "places": Move(numbers.shape, random, standardised=True),
            "shared": Move(shared.shape, random, standardised=True),
            **{name: Move((chains, 1, len(kinds)), random, standardised=False) for name, kinds in _SDS.items()},
        }
        self._walk = np.full(extra.shape[1], 0.2)
        self._here = self._tried = likelihood(numbers, extra)
        self.update_information()

    @property
    def shared(self) -> Floats:
        return self._shared.scores * self._shared.spread(self.sds)

    @property
    def numbers(self) -> Floats:
        return self._to_places(self.shared) + self._own.scores * self._own.spread(self.sds)

    @property
    def divergences(self) -> tuple[Ints, int]:
        """Those of each place's own moves, and those of the moves that concern all."""
        own, *others = (move.divergences for move in self._moves.values())
        return own, int(np.sum(others))

    def update_information(self) -> None:
        """Makes the normal approximation of the likelihood anew, around where the chains stand."""
        numbers = self.numbers
        self._information, self._middle = self._likelihood.information(numbers, self.extra), numbers[0]
        self._pull = (self._here[1] + times(self._information, self._from_middle(numbers))).mean(axis=0)
        for layer in (self._own, self._shared):
            layer.typical[:] = (layer.scores * layer.spread(self.sds))[0]
        self._own.typical[:, ANGLE] = pooling.wrapped(self._own.typical[:, ANGLE])

    def sweep(self, pace: Pace) -> None:
        with np.errstate(all="ignore"):
            self._move_amplitude()
            if self.extra.any():
                self._move_extra(pace)
            following = Following(self._information, self._own.spread(self.sds), slice(None))
            self._move_places(following, pace)
            through = following.information() @ self._design.reshape(*self._information.shape[:2], -1)
            information = np.array([[self._transposed @ own.reshape(self._design.shape)] for own in through])
            self._move_shared(following, information, pace)
            self._move_sds("shared SDs", self._shared, following, np.einsum("cpii->cpi", information), pace)
            for name in ("yearly SDs", "own SDs"):
                followers = ~np.isin(self._own.kinds, _SDS[name])
                following = Following(self._information, self._own.spread(self.sds), followers)
                self._move_sds(name, self._own, following, following.diagonal(), pace)
            self._move_tails()

    def _move_tails(self) -> None:
        """Offers each peak a whole turn, which no count can tell apart, and then draws each stretch anew."""
        own, random = self._own, self._random
        deviations = own.scores * own.stretch
        angle = deviations[..., ANGLE]
        turned = angle + random.choice([-2, 2], angle.shape) * np.pi / self.sds[:, pooling.OWN[ANGLE], None]
        gain = (DEGREES + 1) / 2 * np.log((DEGREES + turned**2) / (DEGREES + angle**2))
        np.copyto(angle, turned, where=accepted(gain, random))
        squares = deviations[..., HEAVY_TAILED] ** 2
        own.stretch[..., HEAVY_TAILED] = np.sqrt((DEGREES + squares) / random.chisquare(DEGREES + 1, squares.shape))
        own.scores[:] = deviations / own.stretch

    def _move_amplitude(self) -> None:
        """A long step of each place's T. In a place without a season, the others' steps are too short to leave zero."""
        scores, change = self._own.scores, np.zeros_like(self._own.scores)
        change[..., AMPLITUDE] = self._random.normal(0, pooling.PLACE_SD, self.extra.shape)
        offered = scores + change / self._own.spread(self.sds)
        gain = (offered**2 - scores**2).sum(axis=2) / 2 + self._here[0] - self._try(self.numbers, change)[0]
        np.copyto(scores, offered, where=self._settle(accepted(gain, self._random))[..., None])

    def _move_extra(self, pace: Pace) -> None:
        """A random walk whose steps are all about as long, since a short one would be wasted."""
        random, shape = self._random, self.extra.shape
        offered = np.abs(self.extra + self._walk * random.choice([-1, 1], shape) * random.normal(1, 0.3, shape))
        self._tried = self._likelihood(self.numbers, offered)
        before, after = (
            (extra / model.EXTRA_SD) ** 2 / 2 - logarithm - self._likelihood.of_extra(extra)
            for extra, logarithm in ((self.extra, self._here[0]), (offered, self._tried[0]))
        )
        taken = self._settle(accepted(after - before, random))
        self.extra = np.where(taken, offered, self.extra)
        self._walk *= np.exp(pace.tuning * (taken.mean(axis=0) - _WALK_ACCEPTANCE))

    def _move_places(self, following: Following, pace: Pace) -> None:
        numbers, scores = self.numbers, self._own.scores

        def energy(by: Floats) -> tuple[Floats, Floats]:
            change = times(following.root.mT, by)
            logarithm, slope = self._try(numbers, following.spread * change)
            moved = scores + change
            return np.vecdot(moved, moved) / 2 - logarithm, times(following.root, moved - following.spread * slope)

        scores += times(following.root.mT, self._shift("places", energy, pace))

    def _move_shared(self, following: Following, information: Floats, pace: Pace) -> None:
        scores, spread = self._shared.scores, self._shared.spread(self.sds)
        root = inverse_root(spread[..., None] * information * spread[..., None, :])
        pushed, give_way = self._pushing(self._shared, following, self._try)

        def energy(by: Floats) -> tuple[Floats, Floats]:
            change = times(root.mT, by)
            rest, slope = pushed(spread * change)
            moved = scores + change
            return rest + np.vecdot(moved, moved) / 2, times(root, moved + spread * slope)

        change = times(root.mT, self._shift("shared", energy, pace))
        give_way(spread * change)
        scores += change

    def _move_sds(self, name: str, layer: Layer, following: Following, information: Floats, pace: Pace) -> None:
        """Each number keeps its standard score in the normal approximation, which changes with its SD.

        The `pull` of the counts is taken with those numbers at fixed values, so that it is the same on the way back.
        """
        kinds, start = _SDS[name], layer.spread(self.sds)
        members, bend = layer.kinds[:, None] == kinds, SDS[kinds] / 4
        values, (pushed, give_way) = layer.scores * start, self._pushing(layer, following, self._try)
        moving, position = members.any(axis=1), np.log(np.expm1(self.sds[:, kinds] / bend))
        known = np.maximum(information, 0) * moving
        approximate, _ = self._pushing(layer, following, self._approximate)
        pull = known * layer.typical - approximate((layer.typical - values) * moving)[1] * moving
        standard = (layer.scores * (1 + known * start**2) - start * pull) / np.sqrt(1 + known * start**2)

        def moved(by: Floats) -> tuple[Floats, Floats, Floats, Floats]:
            sds = self.sds.copy()
            sds[:, kinds] += bend * (np.logaddexp(0, position + by[:, 0]) - np.logaddexp(0, position))
            spread = layer.spread(sds)
            precision = 1 + known * spread**2
            return sds, spread, precision, spread * pull / precision + standard / np.sqrt(precision)

        def energy(by: Floats) -> tuple[Floats, Floats]:
            sds, spread, precision, scores = moved(by)
            rest, slope = pushed((scores * spread - values) * by.any())
            steepness = expit(position + by[:, 0])
            prior = (scores**2 + np.log(precision)).sum(axis=(1, 2)) + ((sds / SDS) ** 2).sum(axis=1)
            growth = (pull / precision - known * spread * scores) / precision
            slope = slope * (scores + spread * growth) + scores * growth + known * spread / precision
            slope = ((slope * layer.stretch).sum(axis=1) @ members + (sds / SDS**2)[:, kinds]) * bend * steepness
            return rest + (prior / 2 - np.log(steepness).sum(axis=1))[:, None], (slope + steepness - 1)[:, None]

        self.sds, spread, _, layer.scores[:] = moved(self._shift(name, energy, pace))
        give_way(layer.scores * spread - values)

    def _pushing(
        self, layer: Layer, following: Following, likelihood: Callable[[Floats, Floats], tuple[Floats, Floats]]
    ) -> tuple[Energy, Callable[[Floats], None]]:
        """For a change in a layer's numbers: the energy of the counts and the followers, and the followers' step."""
        numbers, scores, followers = self.numbers, self._own.scores, following.followers
        to_places = self._to_places if layer is self._shared else np.array

        def energy(change: Floats) -> tuple[Floats, Floats]:
            push = to_places(change)
            back = times(following.response, push)
            push[..., followers] -= following.spread * back
            logarithm, slope = likelihood(numbers, push)
            moved = scores[..., followers] - back
            slope = times(following.response.mT, following.spread * slope[..., followers] - moved) - slope
            if layer is self._shared:
                slope = (self._transposed @ slope.reshape(len(slope), -1).T).T[:, None]
            return (np.vecdot(moved, moved) / 2 - logarithm).sum(axis=1, keepdims=True), slope

        def give_way(change: Floats) -> None:
            scores[..., followers] -= times(following.response, to_places(change))

        return energy, give_way

    def _to_places(self, shared: Floats) -> Floats:
        return (self._sparse @ shared[:, 0].T).T.reshape(self._own.scores.shape)

    def _try(self, numbers: Floats, change: Floats) -> tuple[Floats, Floats]:
        """The likelihood is most of the work, so it is kept for where the chains stand, and for their last try."""
        self._tried = self._likelihood(numbers + change, self.extra) if change.any() else self._here
        return self._tried

    def _approximate(self, numbers: Floats, change: Floats) -> tuple[Floats, Floats]:
        """The gradient of the likelihood by the normal approximation. Its value is of no use, and is zero."""
        return np.zeros(1), self._pull - times(self._information, self._from_middle(numbers + change))

    def _from_middle(self, numbers: Floats) -> Floats:
        distance = numbers - self._middle
        distance[..., ANGLE] = pooling.wrapped(distance[..., ANGLE])
        return distance

    def _shift(self, name: str, energy: Energy, pace: Pace) -> Floats:
        shift = self._moves[name].shift(energy, pace)
        self._settle(np.asarray(shift.any(axis=2)))
        return shift

    def _settle(self, taken: Mask) -> Mask:
        (logarithm, slope), here = self._tried, self._here
        self._here = np.where(taken, logarithm, here[0]), np.where(taken[..., None], slope, here[1])
        return taken
