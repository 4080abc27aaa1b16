"""Low-rank adapters (LoRA): all that is learned on top of a frozen encoder, and their merging.

A folder of adapters has `adapters.safetensors` and `labels.json`. A linear layer's `up @ down` is
added to its weights, with no scale. Every other tensor replaces the teacher's of that name.
"""

from pathlib import Path

import torch
from torch import nn
from torch.nn.functional import linear

from .errors import TeacherError
from .files import read_json, write_json
from .network import Labels, Teacher, load_tensors, save_tensors

DROPOUT = 0.1


class AdaptedLinear(nn.Module):
    def __init__(self, layer: nn.Linear, rank: int, dtype: torch.dtype) -> None:
        super().__init__()
        bound = layer.in_features**-0.5
        self.weight = nn.Parameter(layer.weight.detach().to(dtype), requires_grad=False)
        self.bias = layer.bias
        self.down = nn.Parameter(torch.empty(rank, layer.in_features).uniform_(-bound, bound))
        self.up = nn.Parameter(torch.zeros(layer.out_features, rank))

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        frozen = linear(inputs.to(self.weight.dtype), self.weight)
        return frozen + linear(linear(inputs, self.down), self.up, self.bias)


def attach(teacher: Teacher, rank: int, device: torch.device) -> None:
    """Freezes the encoder, but for its biases, its layer norms and new adapters."""
    encoder, dtype = teacher.encoder, frozen_dtype(device)
    for name, parameter in encoder.named_parameters():
        parameter.requires_grad_(parameter.ndim == 1 and _is_adapted(name))
    for name, layer in list(encoder.named_modules()):
        if isinstance(layer, nn.Linear) and _is_adapted(name):
            encoder.set_submodule(name, AdaptedLinear(layer, rank, dtype))
    teacher.dropout.p = DROPOUT


def _is_adapted(name: str) -> bool:
    return not name.startswith(("embeddings", "pooler"))


def frozen_dtype(device: torch.device) -> torch.dtype:
    """bfloat16 where the hardware multiplies it. Emulated, it is far slower than float32."""
    if device.type == "cuda":
        is_fast = torch.cuda.is_bf16_supported(including_emulation=False)
    elif device.type == "cpu" and hasattr(torch.cpu, "get_capabilities"):
        is_fast = torch.cpu.get_capabilities().get("avx512_bf16", False)
    else:
        is_fast = False
    return torch.bfloat16 if is_fast else torch.float32


def save(teacher: Teacher, encoder: str, folder: Path) -> None:
    halved = {name: tensor.cpu().half() for name, tensor in teacher.learned().items()}
    save_tensors(halved, folder / "adapters.safetensors")
    base = {"encoder": encoder, "layers": teacher.encoder.config.num_hidden_layers}
    write_json(folder / "labels.json", base | teacher.labels.fields())


def merge(folder: Path, encoder: str | None = None) -> Teacher:
    """The teacher that these adapters make of their encoder, or of a copy of it named `encoder`."""
    fields = read_json(folder / "labels.json", encoder=str, layers=int, tags=list, chains=list)
    path, encoder = folder / "adapters.safetensors", encoder or fields["encoder"]
    learned = {name: tensor.float() for name, tensor in load_tensors(path).items()}
    teacher = Teacher(encoder, Labels.of(fields), fields["layers"])
    weights = teacher.state_dict()
    missing = {name for name in weights if name.startswith("scorer.")} - set(learned)
    if missing:
        raise TeacherError(f"{path}: it lacks `{min(missing)}`")
    for name, tensor in learned.items():
        layer, _, kind = name.rpartition(".")
        try:
            if kind == "up":
                weights[f"{layer}.weight"].addmm_(tensor, learned[f"{layer}.down"])
            elif kind != "down":
                weights[name].copy_(tensor.view_as(weights[name]))
        except (KeyError, RuntimeError) as error:
            raise TeacherError(f"{path}: `{name}` does not fit {encoder}") from error
    return teacher.eval()
