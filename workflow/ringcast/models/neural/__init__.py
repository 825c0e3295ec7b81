"""What a torch model imports. It lies apart, so that no other model waits for torch."""
