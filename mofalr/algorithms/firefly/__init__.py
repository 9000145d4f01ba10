"""The firefly algorithms that came before MOFA-LR. They differ mostly in what a firefly does if none dominates it."""
