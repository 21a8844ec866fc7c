"""One paced plan scored by plain Python loops: the baseline for evaluation speed."""


def score(instance, plan):
    """Utility work, changeover and workload deviation of a cyclic, shared balance. Both are in JSON form."""
    interval, stations = instance["launch_interval"], instance["stations"]
    model_of = {model["name"]: number for number, model in enumerate(instance["models"])}
    times = {task["name"]: task["times"] for task in instance["tasks"]}
    sequence = [model_of[name] for name in plan["sequence"]]
    loads = [
        [sum(times[task][model] for task in tasks) for model in model_of.values()]
        for tasks in plan["balance"]
    ]

    utility = changeover = 0.0
    for station, load, table in zip(stations, loads, instance["changeover"], strict=True):
        start = 0.0
        for position, model in enumerate(sequence):
            unfinished = max(0.0, start + load[model] - station["length"])
            start = max(0.0, start + load[model] - unfinished - interval)
            utility += unfinished
            changeover += table[sequence[position - 1]][model]
        utility += start

    demands = [model["demand"] for model in instance["models"]]
    work = sum(demand * own for load in loads for demand, own in zip(demands, load, strict=True))
    mean = work / len(sequence) / len(stations)
    deviation = sum(
        demand * abs(own - mean) for load in loads for demand, own in zip(demands, load, strict=True)
    )
    return utility, changeover, deviation
