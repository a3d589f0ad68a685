"""The student's own detector: a check for each stage, and a place to keep those that pass.

A lesson declares its stage among its ``EXERCISES``::

    stage_exercise(
        "my_reward",  # the function that the student writes
        "reward",  # the stage of `bayeslope_kit.paper` that it stands for
        slips={"The lower threshold closes a wave.": ("value <= lower", "value <= upper")},
        hint="Compare your thresholds in the first window with the panel's.",
        praise="That is the whole of the cheap detector.",
    )

A slip is a hint, and the edit of paper.py that makes that mistake. An answer that behaves like the
edited code gets the hint.
"""

from bayeslope_kit.course.building._judge import stage_exercise
from bayeslope_kit.course.building._keeping import Stages, my_stages
from bayeslope_kit.course.building._source import our_code

__all__ = ["Stages", "my_stages", "our_code", "stage_exercise"]
