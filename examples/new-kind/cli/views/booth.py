"""A paint booth in the terminal."""

from cli.formatting import counted
from cli.views import Listing


class BoothView:
    """Implements `cli.views.View`, but for the two methods that the report needs."""

    def __init__(self, line):
        self.line, self.models = line, []
        self.sizes = counted(len(line.time), "job")

    def listings(self, plan, model):
        (order,) = self.line.read_plans([plan])
        rows = zip(plan["order"], self.line.time[order].cumsum(), self.line.due[order], strict=True)
        return [Listing("Jobs", ["Job", "Ends", "Due"], list(rows))]

    def ratios(self, plan):
        return []

    def launches(self, plan):
        return []

    def current_plan(self):
        return None


VIEW = BoothView
