"""Trains the reader again, and rewrites its weights. It needs torch, which Pignon itself does not.

Usage: python -m tools.handwriting.train FILE.npz... [--without WRITERS] [--tune WEIGHTS.npz]
                                        [--checkpoint FILE]
The loss is CTC, which needs a row's text but not where each character stands: that is what lets
a character leave its cell.
"""

import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np

from pignon.scanning.strips import ALPHABET, LAYERS, WEIGHTS, darkness, network_input
from tools.handwriting.glyphs import Hand, load_hands
from tools.handwriting.training_rows import training_rows

SEED = 12
STRIPS_A_ROUND, PASSES, BATCH = 9600, 2, 32
# The rounds that are run; those over which the rate of learning rises and falls; and its peak.
AFRESH, TUNING = (26, 26, 3e-3), (4, 6, 5e-4)
TUNED_SHARE = 0.7  # The rest is the first weights: that blend reads better than either.
_USUAL_WEIGHT = 0.07  # The size that these rates suit.


def train(sources: list[list[Hand]], start: Path | None, checkpoint: Path | None) -> None:
    import torch
    from torch import nn

    torch.set_num_threads(1)
    torch.manual_seed(SEED)
    blocks, channels = nn.ModuleList(), 1
    for layer in LAYERS:
        shape = (channels, layer.channels, layer.kernel, layer.stride, layer.padding)
        hidden = [nn.BatchNorm2d(layer.channels), nn.ReLU()] if layer is not LAYERS[-1] else []
        blocks.append(nn.Sequential(nn.Conv2d(*shape, bias=not hidden), *hidden))
        channels = layer.channels
    if start:
        _load(blocks, start)
    rounds, planned, rate = TUNING if start else AFRESH
    blocks.to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(blocks.parameters(), weight_decay=0.05, fused=True)
    steps = planned * PASSES * STRIPS_A_ROUND // BATCH
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, steps, pct_start=0.08)
    parts, done = (blocks, optimiser, schedule), 0
    if checkpoint and checkpoint.exists():
        done, states = torch.load(checkpoint)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)

    def loss_of(batch: list[tuple[Any, str]]) -> Any:
        values = torch.from_numpy(np.stack([strip for strip, _ in batch]))[:, None]
        with torch.autocast("cpu", torch.bfloat16):
            for layer, block in zip(LAYERS, blocks, strict=True):
                values = values + block(values) if layer.residual else block(values)
        logs = values[:, :, 0].float().permute(2, 0, 1).log_softmax(-1)
        wanted = torch.tensor([ALPHABET.index(each) for _, text in batch for each in text])
        lengths = [len(logs)] * len(batch), [len(text) for _, text in batch]
        return nn.functional.ctc_loss(logs, wanted, *lengths, reduction="sum") / len(batch)

    for round_ in range(done, rounds):
        fresh = training_rows(sources, STRIPS_A_ROUND, SEED * (2000 if start else 1000) + round_)
        strips = [(network_input(darkness(grey)), text) for grey, text in fresh]
        shuffler, means = np.random.default_rng(round_), []
        for _ in range(PASSES):
            losses = []
            for indices in shuffler.permutation(len(strips)).reshape(-1, BATCH):
                loss = loss_of([strips[index] for index in indices])
                optimiser.zero_grad()
                loss.backward()
                nn.utils.clip_grad_norm_(blocks.parameters(), 5)
                optimiser.step()
                schedule.step()
                losses.append(loss.item())
            means.append(f"{np.mean(losses):.3f}")
        print(f"{round_ + 1}/{rounds}: loss", *means, f"{time.process_time():.0f} s", flush=True)
        if checkpoint:
            torch.save((round_ + 1, [part.state_dict() for part in parts]), checkpoint)
        _save(blocks)
    if start:
        blend_with(start)


def _load(blocks: Any, path: Path) -> None:
    """Undo `_save`. Each normalisation becomes a plain gain, since its statistics are not kept."""
    import torch

    with np.load(path) as stored:
        for index, (convolution, *rest) in enumerate(blocks):
            weight, bias = (torch.tensor(stored[f"{name}{index}"]) for name in ("weight", "bias"))
            weight = weight.float()
            if rest:
                gain = weight.square().mean(0).sqrt().clamp(min=1e-4) / _USUAL_WEIGHT
                weight, rest[0].weight.data = weight / gain, gain
            (rest[0] if rest else convolution).bias.data = bias
            shape = (*convolution.kernel_size, -1, convolution.out_channels)
            convolution.weight.data = weight.reshape(shape).permute(3, 2, 0, 1).contiguous()
    blocks.eval()


def _save(blocks: Any) -> None:
    """Write the weights as the reader multiplies them, with each normalisation folded in."""
    stored: dict[str, Any] = {}
    for index, (convolution, *rest) in enumerate(blocks):
        weight, bias = convolution.weight.permute(2, 3, 1, 0).flatten(0, 2), convolution.bias
        if rest:
            norm = rest[0]
            gain = norm.weight / (norm.running_var + norm.eps).sqrt()
            weight, bias = weight * gain, norm.bias - norm.running_mean * gain
        stored[f"weight{index}"] = weight.detach().half().numpy()
        stored[f"bias{index}"] = bias.detach().numpy()
    np.savez_compressed(WEIGHTS, **stored)


def blend_with(start: Path) -> None:
    with np.load(start) as first, np.load(WEIGHTS) as tuned:
        blend: dict[str, Any] = {
            name: np.average([tuned[name], first[name]], 0, [TUNED_SHARE, 1 - TUNED_SHARE]).astype(
                tuned[name].dtype
            )
            for name in tuned
        }
    np.savez_compressed(WEIGHTS, **blend)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", help="pen strokes or scanned ink")
    parser.add_argument("--without", default="", help="a regular expression: writers to keep out")
    parser.add_argument("--tune", type=Path, help="weights to start from, for a short run")
    parser.add_argument("--checkpoint", type=Path, help="an interrupted run goes on from it")
    given = parser.parse_args()
    if given.tune and given.tune.resolve() == WEIGHTS.resolve():
        parser.error("--tune needs a copy of the weights, since the run rewrites them")
    sources = [each for path in given.files for each in load_hands(path, without=given.without)]
    train(sources, given.tune, given.checkpoint)


if __name__ == "__main__":
    main()
