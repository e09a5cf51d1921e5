"""What runs live: the model file, its predictors, and the belief. It needs numpy alone."""
