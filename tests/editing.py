"""Changing one value deep in JSON data."""

import copy


def with_value(data, path, value):
    holder = changed = copy.deepcopy(data)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return changed
