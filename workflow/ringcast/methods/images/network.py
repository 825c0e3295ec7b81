"""The convolutional network of Hu et al. (2022, Table 3)."""

import torch
from torch import Tensor, nn

from ringcast.methods.images.settings import CnnSettings

IMAGES_IN_A_SET = 3
KERNEL_PIXELS = (3, 5, 5)
POOLING = 2
QUANTILES = 1001  # that summarise the distribution of the training index
# A whole batch's layers are too large for the cache, and the system maps them anew at each step.
PIXELS_AT_ONCE = 4 * 256**2
BFLOAT16_INSTRUCTIONS = ("avx512_bf16", "amx_bf16")


class Network(nn.Module):
    """The CNN of Table 3, with the authors' channels, pooling, normalisation and dropout.

    Those are from their code, for 64 px. Larger feature maps are averaged to fit its output layer.
    """

    mean: Tensor
    spread: Tensor
    ranks: Tensor  # quantiles of the training index

    def __init__(self, settings: CnnSettings, outputs: int):
        super().__init__()
        self.has_batch_norm = settings.batch_norm
        self.layers = nn.Sequential()
        width = IMAGES_IN_A_SET
        pixels = settings.size
        for channels, kernel in zip(settings.channels, KERNEL_PIXELS, strict=True):
            self.layers.append(nn.Conv2d(width, channels, kernel, padding="same"))
            if settings.batch_norm:
                self.layers.append(nn.BatchNorm2d(channels))
            # Pooling before the ReLU gives the same as after it, from a quarter of the values.
            self.layers.extend([nn.MaxPool2d(POOLING), nn.ReLU()])
            width = channels
            pixels //= POOLING
        if settings.head_pixels and pixels > settings.head_pixels:
            self.layers.append(nn.AdaptiveAvgPool2d(settings.head_pixels))
            pixels = settings.head_pixels
        self.layers.append(nn.Flatten())
        if settings.dropout:
            self.layers.append(nn.Dropout(settings.dropout))
        self.layers.append(nn.Linear(width * pixels**2, outputs))
        self.register_buffer("mean", torch.zeros(IMAGES_IN_A_SET, settings.size, settings.size))
        self.register_buffer("spread", torch.ones(IMAGES_IN_A_SET, 1, 1))
        self.register_buffer("ranks", torch.zeros(QUANTILES))

    def forward(self, images: Tensor) -> Tensor:
        """Run the network: in bfloat16 if that speeds up training, otherwise in float32."""
        is_bf16 = self.training and has_bfloat16(images.device)
        needs_whole_batch = self.training and self.has_batch_norm
        at_once = max(PIXELS_AT_ONCE // images[0, 0].numel(), 1)
        pieces = [images] if needs_whole_batch or not images.is_cpu else images.split(at_once)
        with torch.autocast("cuda" if images.is_cuda else "cpu", torch.bfloat16, enabled=is_bf16):
            features = torch.cat([self._features(piece) for piece in pieces])
        return self.layers[-1](features.float()).sigmoid()

    def _features(self, images: Tensor) -> Tensor:
        scaled = (images - self.mean) / self.spread
        return self.layers[:-1](scaled.contiguous(memory_format=torch.channels_last))


def has_bfloat16(device: torch.device) -> bool:
    """Whether the hardware has bfloat16. Emulated, it is slower than single precision."""
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    if device.type != "cpu" or not hasattr(torch.cpu, "get_capabilities"):  # an older torch
        return False
    capabilities = torch.cpu.get_capabilities()
    return any(capabilities.get(name) for name in BFLOAT16_INSTRUCTIONS)
