"""Lesson 5: k-means and Bayesian normalisation."""
