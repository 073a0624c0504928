"""Radial basis models of many outputs, each in the form that predicts left-out runs best.

A form is a scale for the inputs (plain or logarithmic), one for the output, a kernel, and how much
is smoothed away as noise. Every form has a linear trend, so that a power law is fitted exactly.
Leave-one-out errors come in closed form (Rippa 1999, Adv. Comput. Math. 11).
"""

from dataclasses import dataclass

import numpy as np

from core.base.arrays import Flags, Floats, Indices

_KERNELS = ("cubic", "quadratic", "additive", "gaussian")
_SMOOTHING = np.array([1e-14, 1e-7, 1e-5, 1e-3, 1e-1])  # of the kernel's largest eigenvalue
_LEAST_RUNS, _MOST_RUNS = 40, 90  # the nearest are fitted
_LARGEST_EXPONENT = 200.0


@dataclass(frozen=True)
class _Scale:
    """Inputs as distances from `origin`, in spans of the runs."""

    logarithmic: Flags
    shift: Floats
    floor: Floats  # below it a logarithm goes on along its tangent, and so is defined everywhere
    origin: Floats
    span: Floats

    def __call__(self, inputs: Floats) -> Floats:
        if self.logarithmic.any():
            shifted = inputs + self.shift
            above = np.maximum(shifted, self.floor)
            logarithms = np.log(above) + (shifted - above) / self.floor
            inputs = np.where(self.logarithmic, logarithms, inputs)
        return (inputs - self.origin) / self.span


def _scales(inputs: Floats, near: Floats) -> list[_Scale]:
    least, most = inputs.min(axis=0), inputs.max(axis=0)
    shift, positive = np.where(least > 0, 0, 0.05 * most), least >= 0
    floor = np.where(positive, 0.02 * (least + shift), 1.0)
    found = []
    for logarithmic in [positive] * bool(positive.any()) + [np.zeros_like(positive)]:
        raw = _Scale(logarithmic, shift, floor, np.zeros(len(near)), np.ones(len(near)))
        found.append(_Scale(logarithmic, shift, floor, raw(near), np.ptp(raw(inputs), axis=0)))
    return found


def _kernels(names: tuple[str, ...], points: Floats, centres: Floats) -> list[Floats]:
    apart = np.abs(points[:, None, :] - centres)
    squares = apart * apart
    squared = squares.sum(axis=2)
    found = []
    for name in names:
        if name == "gaussian":
            found.append(np.expm1(squared / -max(1, points.shape[1])))
            continue
        cubic = squared * np.sqrt(squared)
        if name == "quadratic":
            cubic = 0.003 * cubic + (points @ centres.T) ** 2 + 2 * points**2 @ (centres**2).T
        elif name == "additive":
            cubic = 0.01 * cubic + (squares * apart).sum(axis=2) + 3 * points**2 @ (centres**2).T
        found.append(cubic)
    return found


def _output_scales(outputs: Floats) -> tuple[Floats, Floats, Floats]:
    """Signs and poles, (scales, outputs), for log(sign * (output - pole)); and each one's oddness.

    A sign of 0 is the plain scale. Poles other than 0 suit margins, such as stress / allowed - 1.
    """
    least, most, middle = outputs.min(axis=0), outputs.max(axis=0), np.median(outputs, axis=0)
    one, below, above = np.ones_like(least), middle - least, most - middle
    skew = np.where(above >= below, 1.0, -1.0)
    end, reach = np.where(skew > 0, least, most), np.minimum(below, above)
    signs = [np.sign(middle), 0 * one, one, -one, skew, skew, skew]
    poles = [0 * one, 0 * one, -one, one, *(end - skew * k * reach for k in (0.15, 0.6, 2.5))]
    return np.array(signs), np.array(poles), np.array([0, 0.5, 1, 1, 3, 3, 3])


@dataclass(frozen=True)
class _Part:
    """The outputs that share a scale of the inputs."""

    scale: _Scale
    centres: Floats
    kernels: tuple[str, ...]
    columns: Indices
    weights: Floats  # for a constant, each input, and each kernel's centres

    def __call__(self, inputs: Floats) -> Floats:
        points = self.scale(inputs)
        terms = [np.ones((len(points), 1)), points, *_kernels(self.kernels, points, self.centres)]
        return np.asarray(np.concatenate(terms, axis=1) @ self.weights)


class Fit:
    """From `inputs` (runs, slots) to `outputs` (runs, outputs), all finite; best about `near`.

    It passes through the run that is nearest to `near`. `misses` are the leave-one-out errors of
    the runs `used`, nearest first; they are infinite when no run can be spared. `far_error` is
    the worst output's usual miss at the remoter runs, as a share of its spread.
    """

    def __init__(self, inputs: Floats, outputs: Floats, near: Floats) -> None:
        self._varied = np.ptp(inputs, axis=0) > 1e-11 * np.abs(inputs).max(axis=0)
        inputs, near = inputs[:, self._varied], near[self._varied]
        scales, width = _scales(inputs, near), inputs.shape[1]
        count = max(min((width + 1) * (width + 6) // 2, _MOST_RUNS), _LEAST_RUNS, 3 * width)
        self.used = np.argsort((scales[0](inputs) ** 2).sum(axis=1), kind="stable")[:count]
        inputs, outputs = inputs[self.used], outputs[self.used]
        with np.errstate(all="ignore"):
            self._choose(scales, inputs, outputs)
        far, spread = self.misses[len(outputs) * 3 // 4 :], outputs.std(axis=0)
        varies = spread > 1e-9 * np.abs(outputs).max(axis=0)
        self.far_error = float((np.median(far, axis=0)[varies] / spread[varies]).max(initial=0))
        self._offset = np.zeros(outputs.shape[1])
        self._offset = self._first - self._scaled(inputs[:1])[0]

    def __call__(self, inputs: Floats) -> Floats:
        scaled = self._scaled(inputs[:, self._varied])
        grown = self._pole + self._sign * np.exp(np.minimum(scaled, _LARGEST_EXPONENT))
        return np.where(self._sign, grown, scaled)

    def _scaled(self, inputs: Floats) -> Floats:
        scaled = np.empty((len(inputs), len(self._offset)))
        for part in self._parts:
            scaled[:, part.columns] = part(inputs)
        return scaled + self._offset

    def _choose(self, scales: list[_Scale], inputs: Floats, outputs: Floats) -> None:
        count, width = outputs.shape
        signs, poles, oddness = _output_scales(outputs)
        slopes = np.where(signs, signs * (outputs[:, None] - poles), 1.0)  # (runs, scales, outputs)
        valid = (slopes > 0).all(axis=0)
        slopes = np.where(valid, slopes, 1.0)
        scaled = np.where(signs, np.log(slopes), outputs[:, None])
        first, scaled = scaled[0], (scaled - scaled[0]).reshape(count, -1)
        slopes = slopes.reshape(count, -1)
        nearness = 1 / (1 + np.arange(count) / (inputs.shape[1] + 2)) ** 2
        every, best = np.arange(width), np.full(width, np.inf)
        chosen = np.zeros((3, width), dtype=np.intp)  # each output's scales and kernel
        radial, self.misses = np.zeros((count, width)), np.full((count, width), np.inf)
        bases = []
        for place, scale in enumerate(scales):
            points = scale(inputs)
            trend = np.column_stack((np.ones(count), points))
            left, singular, right = np.linalg.svd(trend)
            rank = int((singular > 1e-7 * singular[0]).sum())
            matrices, free = _kernels(_KERNELS, points, points), left[:, rank:]
            bases.append((points, matrices, right[:rank].T / singular[:rank] @ left[:, :rank].T))
            spare = count - rank
            if not spare:
                if not place:
                    chosen[1] = valid.argmax(axis=0)
                continue
            # With few runs to spare, an odd form may fit by chance.
            doubt = np.exp((oddness + 0.5 * place) * (0.01 + 0.7 / spare))[:, None]
            doubt = np.where(valid, doubt, np.inf)
            for kernel, matrix in enumerate(matrices if spare > 1 else matrices[:1]):
                sizes, vectors = np.linalg.eigh(free.T @ matrix @ free)
                vectors, sizes = free @ vectors, np.abs(sizes) + 1e-100
                inverse = 1 / (sizes + _SMOOTHING[:, None] * sizes.max())
                weights = (vectors * inverse[:, None, :]) @ (vectors.T @ scaled)
                diagonal = np.maximum(inverse @ (vectors**2).T, 1e-100)
                misses = np.abs(weights) * slopes / diagonal[:, :, None]
                scores = (nearness @ np.sqrt(misses)).reshape(-1, *doubt.shape)
                scores = (scores + 1e-150) * doubt
                scores[1:] *= 1.03
                scores = np.where(np.isnan(scores), np.inf, scores).reshape(-1, width)
                smoothing, form = np.divmod(scores.argmin(axis=0), len(signs))
                won = scores.min(axis=0) < 0.99 * best
                best[won] = scores.min(axis=0)[won]
                chosen[0, won], chosen[1, won], chosen[2, won] = place, form[won], kernel
                columns = (form * width + every)[won]
                radial[:, won] = weights[smoothing[won], :, columns].T
                self.misses[:, won] = misses[smoothing[won], :, columns].T
        form = chosen[1]
        self._sign, self._pole, self._first = (a[form, every] for a in (signs, poles, first))
        self._parts = []
        for place, (points, matrices, solver) in enumerate(bases):
            if len(own := np.flatnonzero(chosen[0] == place)):
                used = np.unique(chosen[2, own]).tolist()
                blocks = [radial[:, own] * (chosen[2, own] == kernel) for kernel in used]
                rest = scaled[:, form[own] * width + own]
                rest = rest - sum(matrices[k] @ b for k, b in zip(used, blocks, strict=True))
                names, weights = tuple(_KERNELS[k] for k in used), [solver @ rest, *blocks]
                self._parts.append(_Part(scales[place], points, names, own, np.vstack(weights)))
