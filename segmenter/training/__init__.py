"""Making acoustic models: training, fine-tuning and calibrating."""
