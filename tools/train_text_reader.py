"""Trains the reader of printed labels on simulated print, and writes its weights.

    pip install torch
    python tools/train_text_reader.py FOLDER_OF_FONTS...

docs/calibration.md names the fonts. No real picture is used.
"""

import re
import sys
from pathlib import Path
from random import Random

import numpy as np
import torch
from simulated_print import simulated_line
from torch import nn

from thermovision.calibration.colour.text.network import ALPHABET, LAYERS, WEIGHTS, normalised

LINES, STEPS, BATCH = 100_000, 9000, 40
# Slanted, hairline and symbol fonts; and those that the tests keep for themselves.
_LEFT_OUT = re.compile(
    r"ital|obli|BdIta|hair|thin|symbol|ding|marlett|math|D05|Z003|fallback|unifont_|"
    r"sans_serif|fixedsys|small_fonts|system|courier|STIX|cmss|DSEG",
    re.IGNORECASE,
)


def network() -> nn.Sequential:
    modules: list[nn.Module] = []
    for inputs, layer in zip((1, *(each.channels for each in LAYERS)), LAYERS, strict=False):
        modules += [nn.Conv2d(inputs, *layer), nn.BatchNorm2d(layer.channels), nn.ReLU()]
    return nn.Sequential(*modules[:-2]).to(memory_format=torch.channels_last)


def train(lines: list[tuple[np.ndarray, str]], random: Random) -> nn.Sequential:
    model = network()
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.03)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 5e-3, STEPS, pct_start=0.1)
    losses = []
    for step in range(1, STEPS + 1):
        images, texts = zip(*random.sample(lines, BATCH), strict=True)
        inputs = torch.from_numpy(np.array([normalised(image) for image in images]))[:, None]
        scores = model(inputs)[:, :, 0].permute(2, 0, 1).log_softmax(2)
        wanted = torch.tensor([ALPHABET.index(each) for each in "".join(texts)])
        lengths = [len(scores)] * BATCH, [len(text) for text in texts]
        loss = nn.functional.ctc_loss(scores, wanted, *lengths, reduction="sum") / BATCH
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 5)
        optimiser.step()
        schedule.step()
        losses.append(loss.item())
        if step % 500 == 0:
            print(f"step {step}: loss {np.mean(losses[-500:]):.3f}", flush=True)
            save(model)
    return model


def save(model: nn.Sequential) -> None:
    """With each batch normalisation folded into its convolution."""
    arrays = []
    model.eval()
    for layer, following in zip(model, [*model[1:], None], strict=True):
        if isinstance(layer, nn.Conv2d):
            fused = nn.utils.fuse_conv_bn_eval(layer, following) if following else layer
            arrays += [fused.weight.permute(2, 3, 1, 0), fused.bias]
    model.train()
    np.savez_compressed(WEIGHTS, *(each.detach().numpy().astype(np.float16) for each in arrays))


def main(folders: list[str]) -> None:
    found = (path for folder in folders for path in Path(folder).rglob("*.[ot]tf"))
    fonts = sorted({path.name: path for path in found if not _LEFT_OUT.search(path.name)}.values())
    random = Random(0)
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    train([simulated_line(fonts, random) for _ in range(LINES)], random)


if __name__ == "__main__":
    main(sys.argv[1:])
