"""Fitting a model on a cohort."""
