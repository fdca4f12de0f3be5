"""Training the network with PyTorch, on the CPU."""

import os
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from phone_models.augment import Batch
from phone_models.frontend import NETWORK_BANK
from phone_models.muon import SinglePrecisionMuon
from phone_models.network import NetworkScorer
from phone_models.network_layers import ENCODED_LAYER, STRIDE, forward
from phone_models.whisper_encoder import STEP

BATCH = 40
_STEPS_BETWEEN_CHECKS = 200
_SECONDS_BETWEEN_LINES = 30
_CROPS_AT_ONCE = 20  # small parts stay in cache

Arrays = dict[str, np.ndarray]


class TorchOperations:
    """Holds the weights, (outputs, taps * inputs); makes them on first use."""

    def __init__(self, arrays: Arrays | None = None) -> None:
        self.weights = {
            name: torch.tensor(values, dtype=torch.float32, requires_grad=True)
            for name, values in (arrays or {}).items()
        }

    def convolve(
        self, name: str, x: torch.Tensor, width: int, taps: int = 1, dilation: int = 1
    ) -> torch.Tensor:
        if name not in self.weights:
            inputs = taps * x.shape[-1]
            gain = 0.3 if name == "stem" or name.endswith(".out") else 1.0
            self.weights[name] = (torch.randn(width, inputs) * gain / inputs**0.5).requires_grad_()
            self.weights[f"{name}.bias"] = torch.zeros(width, requires_grad=True)
        weight, bias = self.weights[name], self.weights[f"{name}.bias"]
        if taps == 1:
            return functional.linear(x, weight, bias)
        # Channels-last in two dimensions is our layout as it stands, so nothing is copied.
        kernel = weight.view(width, 1, taps, -1).permute(0, 3, 1, 2)
        image = x[:, None].permute(0, 3, 1, 2)
        y = functional.conv2d(image, kernel, bias, 1, (0, taps // 2 * dilation), (1, dilation))
        return y.permute(0, 2, 3, 1)[:, 0]

    def normalise(self, x: torch.Tensor) -> torch.Tensor:
        return functional.layer_norm(x, x.shape[-1:])

    def relu(self, x: torch.Tensor) -> torch.Tensor:
        return functional.relu(x)

    def add(self, x: torch.Tensor, y: torch.Tensor) -> torch.Tensor:
        return x + y

    def reshape(self, x: torch.Tensor, width: int) -> torch.Tensor:
        return x.reshape(len(x), -1, width)

    def arrays(self) -> Arrays:
        return {name: weight.detach().numpy().copy() for name, weight in self.weights.items()}


def fit_network(
    draw_batch: Callable[[int, np.random.Generator], Batch],
    held_out: Sequence[Batch],
    outputs: int,
    *,
    start: Arrays | None,
    teacher: NetworkScorer | None = None,
    steps: int,
    learning_rate: float,
    seed: int,
    threads: int,
    checkpoint: Path,
    report: Callable[[str], None],
) -> Arrays:
    """The weights that did best on `held_out`; with none held out, or with a teacher, the last."""
    torch.set_num_threads(threads)
    torch.manual_seed(seed)
    ops = TorchOperations(start)
    forward(ops, torch.zeros(1, STRIDE, NETWORK_BANK.bands), outputs)  # makes the weights that are missing
    hidden = {n for n, w in ops.weights.items() if w.ndim == 2 and n not in ("stem", "output")}
    optimisers = [
        SinglePrecisionMuon(
            [w for n, w in ops.weights.items() if n in hidden],
            weight_decay=0.05,
            adjust_lr_fn="match_rms_adamw",
        ),
        torch.optim.AdamW([w for n, w in ops.weights.items() if n not in hidden], betas=(0.9, 0.98)),
    ]
    state: dict[str, Any] = {"step": 0, "best_loss": float("inf")}
    if checkpoint.exists():
        state = torch.load(checkpoint, weights_only=True)
        for name, weight in ops.weights.items():
            weight.data.copy_(state["weights"][name])
        for optimiser, saved in zip(optimisers, state["optimisers"], strict=True):
            optimiser.load_state_dict(saved)
        report(f"  resumed at step {state['step']}")
    started, first_step, losses = time.monotonic(), state["step"], []
    next_line = started  # the first step already tells how long it will take
    for step in range(first_step + 1, steps + 1):
        rate = learning_rate * min(step / min(100, steps / 10), 1, (steps + 1 - step) / (0.7 * steps))
        batch = draw_batch(BATCH, np.random.default_rng([seed, step]))
        losses.append(_take_step(ops, optimisers, rate, outputs, batch, teacher))
        left = (time.monotonic() - started) / (step - first_step) * (steps - step) / 60
        if step % _STEPS_BETWEEN_CHECKS and step != steps:
            if time.monotonic() >= next_line:
                report(f"  step {step} of {steps}: loss {np.mean(losses):.3f}; {left:.0f} min left")
                next_line = time.monotonic() + _SECONDS_BETWEEN_LINES
            continue
        loss = _held_out_loss(ops, held_out, outputs) if held_out else -step
        weights = {name: weight.detach().clone() for name, weight in ops.weights.items()}
        if teacher or loss < state["best_loss"]:
            state |= {"best_loss": loss, "best": weights}
        state |= {"step": step, "weights": weights, "optimisers": [o.state_dict() for o in optimisers]}
        with checkpoint.with_suffix(".partial").open("wb") as file:
            torch.save(state, file)
        os.replace(file.name, checkpoint)
        checked = f", {loss:.3f} held out" if held_out else ""
        report(f"  step {step} of {steps}: loss {np.mean(losses):.3f}{checked}; {left:.0f} min left")
        losses = []
    return {name: weight.numpy() for name, weight in state["best"].items()}


def _take_step(
    ops: TorchOperations,
    optimisers: list[torch.optim.Optimizer],
    rate: float,
    outputs: int,
    batch: Batch,
    teacher: NetworkScorer | None,
) -> float:
    capabilities = torch.cpu.get_capabilities()
    fast_half = any(capabilities.get(name) for name in ("avx512_bf16", "amx_bf16"))
    total = 0.0
    for first in range(0, BATCH, _CROPS_AT_ONCE):
        part = batch.crops(slice(first, first + _CROPS_AT_ONCE))
        wanted = torch.from_numpy(part.targets)
        with torch.autocast("cpu", torch.bfloat16, enabled=fast_half):
            logits = _logits(ops, part, outputs)
        if teacher:
            taught = torch.from_numpy(part.taught)[..., None]
            wanted = torch.lerp(
                functional.one_hot(wanted, outputs).float(), _posteriors(teacher, part), taught
            )
        loss = functional.cross_entropy(logits.float().flatten(0, 1), wanted.flatten(0, 1))
        loss = loss * _CROPS_AT_ONCE / BATCH
        loss.backward()
        total += loss.item()
    torch.nn.utils.clip_grad_norm_(ops.weights.values(), 1.0)
    for optimiser in optimisers:
        optimiser.param_groups[0]["lr"] = rate
        optimiser.step()
        optimiser.zero_grad()
    return total


def _posteriors(teacher: NetworkScorer, batch: Batch) -> torch.Tensor:
    encoded = [None] * len(batch.features) if batch.encoded is None else batch.encoded
    features = batch.features if batch.clear is None else batch.clear
    scores = np.stack(list(map(teacher.scores_of, features, encoded)))
    return torch.from_numpy(scores + teacher.prior_weight * teacher.arrays["log_prior"]).float().softmax(-1)


def _logits(ops: TorchOperations, batch: Batch, outputs: int) -> torch.Tensor:
    encoded = torch.from_numpy(batch.encoded).float() * STEP if ENCODED_LAYER in ops.weights else None
    return forward(ops, torch.from_numpy(batch.features), outputs, encoded)


def _held_out_loss(ops: TorchOperations, clips: Sequence[Batch], outputs: int) -> float:
    total, count = 0.0, 0
    with torch.no_grad():
        for clip in clips:
            logits, targets = _logits(ops, clip, outputs)[0], torch.from_numpy(clip.targets)[0]
            total += functional.cross_entropy(logits, targets, reduction="sum").item()
            count += len(targets)
    return total / count
