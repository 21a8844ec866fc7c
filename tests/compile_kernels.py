"""Fill the kernel cache side by side, so that the test processes do not each compile everything."""

from concurrent.futures import ProcessPoolExecutor

EXAMPLES = ["cost-30x45", "express-45x8", "two-sided-30x6"]


def compile_for(example):
    from evaluation.readers import read_instance
    from islands.island import warm_up
    from operators.space import space_for

    warm_up(space_for(read_instance(example)[0]))


if __name__ == "__main__":
    with ProcessPoolExecutor(len(EXAMPLES)) as pool:
        list(pool.map(compile_for, EXAMPLES))
