"""A 1-D convolutional network on raw windows, with Grad-CAM (after Rafay et al. 2025). It never runs live.

The source gives no layer sizes. Ours are small, and take larger steps than its 2×10⁻⁴, so that a fold takes seconds.
"""

import copy
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
import torch
from torch import Tensor, nn

from classifiers.evaluation.folds import subject_folds
from classifiers.models.table import Texts
from holdshort_base.arrays import Floats, Ints

Channels = Mapping[str, tuple[int, Floats]]
"""By name, the samples a second and a row for each window. NaN marks a missing sample."""
MAP_HZ = 2  # Every branch is pooled to this rate, which is thus Grad-CAM's.
_FIRST_MAPS, _LAST_MAPS, _HIDDEN = 8, 32, 32
_LEARNING_RATE, _BATCH = 2e-3, 50
_STEPS_A_ROUND, _MOST_ROUNDS, _PATIENCE, _SOLVED_LOSS = 20, 30, 8, 0.02
_AT_ONCE = 200


class Network(nn.Module):  # type: ignore[misc]
    """A branch for each channel, each averaged over time to 32 values; then two dense layers."""

    def __init__(self, channels: Channels, classes: int) -> None:
        super().__init__()
        self.scales = {name: _scale(values) for name, (_, values) in channels.items()}
        self.branches = nn.ModuleList(
            nn.Sequential(
                nn.Conv1d(1, _FIRST_MAPS, rate_hz + 1, padding=rate_hz // 2, padding_mode="replicate"),  # 1 s
                nn.ReLU(),
                nn.MaxPool1d(rate_hz // MAP_HZ),
                nn.Conv1d(_FIRST_MAPS, _LAST_MAPS, 5, padding=2, padding_mode="replicate"),
                nn.ReLU(),
            )
            for rate_hz, _ in channels.values()
        )
        self.head = nn.Sequential(
            nn.Linear(_LAST_MAPS * len(channels), _HIDDEN), nn.ReLU(), nn.Linear(_HIDDEN, classes)
        )

    def inputs(self, channels: Channels) -> list[Tensor]:
        """Standardised, and bent by asinh so that an artefact cannot swamp a window. A missing sample is usual."""
        scaled = ((channels[name][1] - centre) / spread for name, (centre, spread) in self.scales.items())
        return [torch.tensor(np.nan_to_num(np.arcsinh(own))[:, None], dtype=torch.float32) for own in scaled]

    def forward(self, inputs: list[Tensor]) -> tuple[Tensor, list[Tensor]]:
        """The classes' scores, and each branch's last maps."""
        maps = [branch(own) for branch, own in zip(self.branches, inputs, strict=True)]
        return self.head(torch.cat([own.mean(dim=2) for own in maps], dim=1)), maps

    def explain(self, channels: Channels, y: Ints) -> tuple[Ints, dict[str, Floats]]:
        """The class guessed for each window, and by channel its Grad-CAM for the class `y`."""
        inputs, guesses, found = self.inputs(channels), [], []
        with _repeatable(0):
            for rows in torch.arange(len(y)).split(_AT_ONCE):
                scores, maps = self([own[rows] for own in inputs])
                # Adding to every score changes no probability, so only the lead over the others is evidence.
                lead = (scores - scores.mean(dim=1, keepdim=True)).gather(1, torch.tensor(y)[rows, None])
                weights = (gradient.mean(dim=2, keepdim=True) for gradient in torch.autograd.grad(lead.sum(), maps))
                found.append(
                    [(w * own).sum(dim=1).relu().detach().numpy() for w, own in zip(weights, maps, strict=True)]
                )
                guesses.append(scores.argmax(dim=1).numpy())
        return np.concatenate(guesses), dict(
            zip(self.scales, map(np.concatenate, zip(*found, strict=True)), strict=True)
        )


def _scale(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    return (float(known.mean()), float(known.std()) or 1.0) if len(known) else (0.0, 1.0)


@contextmanager
def _repeatable(seed: int) -> Iterator[None]:
    """One thread, since their number changes a sum's last bit. The caller's own settings come back afterwards."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.random.fork_rng(devices=[]), torch.enable_grad():
            torch.manual_seed(seed)
            yield
    finally:
        torch.set_num_threads(threads)


def fit_network(channels: Channels, y: Ints, subjects: Texts, classes: int, seed: int) -> Network:
    """A fifth of these people are set aside, and the weights with the least loss on them are kept."""
    aside = subject_folds(subjects, y, 5) == 0
    if len(np.unique(y[~aside])) < len(np.unique(y)):  # A class must not be lost to them.
        aside = np.arange(len(y)) % 5 == 0
    learning, checking, target = (
        torch.tensor(np.flatnonzero(~aside)),
        torch.tensor(np.flatnonzero(aside)),
        torch.tensor(y),
    )
    weights = torch.tensor(1 / np.maximum(np.bincount(y, minlength=classes), 1), dtype=torch.float32)
    with _repeatable(seed):
        network = Network(channels, classes)
        inputs, optimiser = network.inputs(channels), torch.optim.Adam(network.parameters(), _LEARNING_RATE)

        def loss(rows: Tensor) -> Tensor:
            scores = torch.cat([network([own[part] for own in inputs])[0] for part in rows.split(_AT_ONCE)])
            return nn.functional.cross_entropy(scores, target[rows], weights)

        losses: list[float] = []
        while len(losses) < _MOST_ROUNDS:
            for _ in range(_STEPS_A_ROUND):
                optimiser.zero_grad()
                loss(learning[torch.randperm(len(learning))[:_BATCH]]).backward()
                optimiser.step()
            with torch.no_grad():
                losses.append(float(loss(checking)))
            since_best = len(losses) - 1 - int(np.argmin(losses))
            if not since_best:
                best = copy.deepcopy(network.state_dict())
            if since_best >= _PATIENCE or losses[-1] < _SOLVED_LOSS:
                break
    network.load_state_dict(best)
    return network
