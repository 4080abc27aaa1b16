import torch

# Several threads add gradients up in no fixed order, and gain nothing on so small an encoder.
torch.set_num_threads(1)
