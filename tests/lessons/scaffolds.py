"""A "Build it" part as a student would have it: the solution's cells, with one thing changed."""

from unittest import mock

import course

from bayeslope_kit.course.building import _judge
from bayeslope_kit.course.checking import all_exercises, assess


def verdict_with(name, old, new):
    """What the check of `name` says once `old` has become `new` in its solutions."""
    exercise = all_exercises()[name]
    (path,) = course.FOLDER.glob(f"solutions/{exercise.lesson:02}_*.ipynb")
    source = "\n".join(course.cells(path, "code")).replace("\ncheck(", "\n(")
    assert source.count(old) == 1, old
    source, names = source.replace(old, new), {"__name__": "__main__"}
    course.remember_source(file := f"{name} with {new}", source)
    exec(compile(source, file, "exec"), names)
    with mock.patch.object(_judge, "picture", lambda *_: b"drawn"):
        return assess(exercise, names[name])
