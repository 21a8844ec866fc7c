"""A line in SimPy, written from the definitions and sharing no code with the simulator.

It reads an instance's JSON form with its `current` plan. Every operator is a process, and failures interrupt.
"""

import heapq
import math
import random
from collections import Counter
from fractions import Fraction
from itertools import count, pairwise

import simpy


class Station:
    def __init__(self, data, number, rng):
        self.number, self.rng, self.data = number, rng, data
        own, plan = data["stations"][number], data["current"]
        self.buffer, self.mtbf, self.mttr = own.get("buffer", 0), own.get("mtbf"), own.get("mttr")
        self.life = self.next_life()
        self.tally = Counter()
        self.models = [model["name"] for model in data["models"]]
        self.sequence = [self.models.index(name) for name in plan["sequence"]]
        names = [task["name"] for task in data["tasks"]]
        tasks = [names.index(name) for name in plan["balance"][number]]
        staff = {worker["name"]: worker.get("time_factor", 1) for worker in data.get("workers", ())}
        self.pace = staff[plan["workers"][number]] if staff else 1
        self.steps = [self.steps_of(model, tasks) for model in range(len(self.models))]
        mixed = [sum(data["tasks"][task]["times"][model] for model in self.sequence) for task in tasks]
        longest = max(mixed, default=0) / len(self.sequence)
        self.crew = max(1, math.ceil(longest / data["takt"])) if data.get("parallel") else 1
        self.window = self.crew * own.get("length", data["launch_interval"])

    def steps_of(self, model, tasks):
        """The fixed time, and each varying task's gamma shape and scale."""
        done = [task for task in tasks if self.data["tasks"][task]["times"][model]]
        setups = self.data.get("task_setup")
        fixed, gammas = sum(setups[a][b] for a, b in pairwise(done)) if setups else 0, []
        for task in (self.data["tasks"][each] for each in done):
            mean = task["times"][model] * self.pace
            if deviation := task.get("deviations", [0] * len(self.models))[model]:
                gammas.append(((mean / deviation) ** 2, deviation**2 / mean))
            else:
                fixed += mean
        return fixed, gammas

    def time_for(self, unit):
        model = self.sequence[unit % len(self.sequence)]
        time, gammas = self.steps[model]
        if tables := self.data.get("changeover_time"):
            time += tables[self.number][self.sequence[(unit - self.crew) % len(self.sequence)]][model]
        return time + sum(self.rng.gammavariate(shape, scale) for shape, scale in gammas)

    def next_life(self):
        return self.rng.expovariate(1 / self.mtbf) if self.mtbf else math.inf

    def repair_time(self):
        return self.rng.expovariate(1 / self.mttr)


class Line:
    def __init__(self, data, seed):
        self.env, self.data, rng = simpy.Environment(), data, random.Random(seed)
        self.stations = [Station(data, number, rng) for number in range(len(data["stations"]))]
        self.made, self.goal, self.reached = 0, None, None

    def finish_one(self):
        self.made += 1
        if self.made == self.goal:
            self.reached.succeed()

    def run(self, units):
        """For so many more units: the rate, and each station's tallies for each unit of time."""
        began, self.goal, self.reached = self.env.now, self.made + units, self.env.event()
        for station in self.stations:
            station.tally.clear()
        self.env.run(self.reached)
        elapsed = self.env.now - began
        tallies = [
            Counter({key: sum_ / elapsed for key, sum_ in each.tally.items()}) for each in self.stations
        ]
        return units / elapsed, tallies


class Unpaced(Line):
    """Each unit is a process that seizes operators and buffer places, and never passes another."""

    def __init__(self, data, seed):
        super().__init__(data, seed)
        env = self.env
        for station in self.stations:
            station.operators = [simpy.Resource(env) for _ in range(station.crew)]
            station.lives = [station.next_life() for _ in range(station.crew)]
            station.places = simpy.Resource(env, station.buffer) if station.buffer else None
            station.last_in = station.last_out = env.event().succeed()
        env.process(self.unit(0))

    def unit(self, unit):
        env, held, finished = self.env, None, 0.0
        for station in self.stations:
            before, entered = station.last_in, env.event()
            station.last_in = entered
            if not before.processed:
                yield before
            operator = station.operators[unit % station.crew]
            seat = operator.request()
            yield seat
            entered.succeed()
            if held is None:
                env.process(self.unit(unit + 1))
            else:
                held()
            ahead, left = station.last_out, env.event()
            station.last_out = left
            yield from self.work(station, unit)
            finished = env.now

            def leave(station=station, operator=operator, seat=seat, left=left, finished=finished):
                station.tally["blocked"] += (env.now - finished) / station.crew
                operator.release(seat)
                left.succeed()

            if station is not self.stations[-1] and not ahead.processed:
                yield ahead
            held = leave
            if station.places and station is not self.stations[-1]:
                place = station.places.request()
                yield place
                leave()
                held = lambda station=station, place=place: station.places.release(place)  # noqa: E731
        held()
        self.finish_one()

    def work(self, station, unit):
        left, operator = station.time_for(unit), unit % station.crew
        station.tally["working"] += left / station.crew
        while left > station.lives[operator]:
            repair = station.repair_time()
            yield self.env.timeout(station.lives[operator] + repair)
            left, station.lives[operator] = left - station.lives[operator], station.next_life()
            station.tally["down"] += repair / station.crew
        station.lives[operator] -= left
        yield self.env.timeout(left)


class Conveyor(Line):
    """The belt is a process that moves from one station's border to the next."""

    def __init__(self, data, seed, waits):
        super().__init__(data, seed)
        self.waits, self.repaired, self.lost, self.active = waits, None, 0.0, {}
        for station in self.stations:
            station.queues = [simpy.Store(self.env) for _ in range(station.crew)]
            station.done = {}
            for queue in station.queues:
                self.env.process(self.operator(station, queue))
        self.env.process(self.belt())

    def spend(self, time):
        """Time that does not pass while the line stands for a repair."""
        env, process = self.env, self.env.active_process
        while True:
            while self.repaired is not None:
                yield self.repaired
            began, self.active[process] = env.now, True
            try:
                yield env.timeout(time)
            except simpy.Interrupt:
                time = max(0.0, time - (env.now - began))
            else:
                self.active.pop(process, None)
                return

    def belt(self):
        interval, borders = Fraction(str(self.data["launch_interval"])), [Fraction(0)]
        for station in self.stations:
            borders.append(borders[-1] + Fraction(str(station.window)))
        # In whole steps, so that borders which are crossed together are found exactly.
        scale = math.lcm(interval.denominator, *(each.denominator for each in borders))
        interval, borders = int(interval * scale), [int(each * scale) for each in borders]
        marks, position, launches = [(0, 0, 0)], 0, count(1)
        while True:
            yield from self.spend((marks[0][0] - position) / scale)
            position, crossing = marks[0][0], []
            while marks and marks[0][0] == position:
                crossing.append(heapq.heappop(marks)[1:])
            pending = [self.stations[border - 1].done.pop(unit) for border, unit in crossing if border]
            if self.waits and (late := [each for each in pending if not each.triggered]):
                ends = yield self.env.all_of(late)
                self.stations[max(ends.values())[1]].tally["line_stops"] += 1
            for border, unit in crossing:
                if border == 0:
                    heapq.heappush(marks, (position + interval, 0, next(launches)))
                if border == len(self.stations):
                    self.finish_one()
                    continue
                station = self.stations[border]
                station.done[unit] = done = self.env.event()
                end = position + borders[border + 1] - borders[border]
                station.queues[unit % station.crew].put((unit, end / scale, done))
                heapq.heappush(marks, (end, border + 1, unit))

    def operator(self, station, queue):
        life = station.next_life()
        while True:
            unit, end, done = yield queue.get()
            while self.repaired is not None:
                yield self.repaired
            left = station.time_for(unit)
            if not self.waits and (unfinished := left - (end - (self.env.now - self.lost))) > 1e-6:
                station.tally.update(utility_work=unfinished, utility_calls=1)
                left = max(0.0, left - unfinished)
            station.tally["working"] += left / station.crew
            while left > life:
                yield from self.spend(life)
                left, life = left - life, station.next_life()
                yield from self.fail(station)
            life -= left
            yield from self.spend(left)
            done.succeed((self.env.now, station.number))

    def fail(self, station):
        repair, self.repaired = station.repair_time(), self.env.event()
        station.tally.update(down=repair, line_stops=1)
        while self.active:
            self.active.popitem()[0].interrupt()
        yield self.env.timeout(repair)
        self.lost += repair
        repaired, self.repaired = self.repaired, None
        repaired.succeed()


def simpy_line(data, flow, seed):
    return Unpaced(data, seed) if flow == "unpaced" else Conveyor(data, seed, waits=flow == "stop")
