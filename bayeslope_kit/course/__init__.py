"""The course: a folder for each lesson, with its panels, figures, exercises and sums."""
