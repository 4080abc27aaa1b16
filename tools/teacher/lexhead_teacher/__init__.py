"""Fine-tunes a pretrained encoder on a treebank, and labels raw text for lexhead to learn."""
