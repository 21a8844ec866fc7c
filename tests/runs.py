"""Short runs for the runtime's tests."""

from functools import cache

from benchmarks.driver import light_settings, solve

ALL = "nsga2,mopso,ga,ma,moaco,pso"


def options(names="nsga2,ma", epochs=6, instance="line-30x45", seed=1, **changes):
    settings = light_settings(names, 3000, **changes)
    return {"instance": instance, "settings": settings, "seed": seed, "epochs": epochs}


def inline(given, **more):
    return solve(**(given | {"backend": "inline"} | more))


@cache
def unbroken(*arguments, **changes):
    return inline(options(*arguments, **changes))


def assert_same(run, expected):
    assert len(expected.front) > 0
    assert run.front.equals(expected.front)
    assert run.migrations.equals(expected.migrations)
    assert (run.info.epochs, run.info.evaluations) == (expected.info.epochs, expected.info.evaluations)
