"""Quantisation of linear layers to eight bits, with which they label about twice as fast on a CPU.

A few channels of an encoder's activations dwarf the rest. So each channel is first scaled toward
its weights, as in SmoothQuant, and each token then gets a scale of its own.
"""

import platform
import warnings
from collections.abc import Callable

import torch
from torch import nn


class QuantisedLinear(nn.Module):
    def __init__(self, linear: nn.Linear, peaks: torch.Tensor) -> None:
        super().__init__()
        smoothing = (peaks.clamp(min=1e-5) / linear.weight.abs().amax(0).clamp(min=1e-5)).sqrt()
        weights = linear.weight * smoothing
        scales = weights.abs().amax(1).clamp(min=1e-8) / 127
        zeros = torch.zeros(len(scales), dtype=torch.long)
        quantised = torch.quantize_per_channel(weights, scales, zeros, 0, torch.qint8)
        self.packed = torch.ops.quantized.linear_prepack(quantised, None)
        self.inverse = 1 / smoothing
        self.bias = torch.zeros_like(scales) if linear.bias is None else linear.bias.detach()

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        inputs = inputs * self.inverse
        scales = torch.maximum(inputs.amax(-1, True), -inputs.amin(-1, True)).clamp_(min=1e-8)
        sums = torch.ops.quantized.linear_dynamic(inputs.div_(scales), self.packed, True)
        return torch.addcmul(self.bias, sums, scales, out=sums)


def is_available() -> bool:
    has_kernels = platform.machine().lower() in ("x86_64", "amd64")
    return has_kernels and hasattr(torch, "quantize_per_channel")


@torch.no_grad()
def quantise(encoder: nn.Module, run_sample: Callable[[], object]) -> None:
    """Replaces the linear layers that `run_sample` uses."""
    peaks: dict[nn.Module, torch.Tensor] = {}

    def observe(layer: nn.Module, inputs: tuple[torch.Tensor, ...]) -> None:
        peak = inputs[0].abs().flatten(0, -2).amax(0)
        peaks[layer] = torch.maximum(peaks.get(layer, peak), peak)

    layers = [(name, it) for name, it in encoder.named_modules() if isinstance(it, nn.Linear)]
    hooks = [layer.register_forward_pre_hook(observe) for _, layer in layers]
    run_sample()
    for hook in hooks:
        hook.remove()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*deprecated")
        for name, layer in layers:
            if layer in peaks:
                encoder.set_submodule(name, QuantisedLinear(layer, peaks[layer]))
