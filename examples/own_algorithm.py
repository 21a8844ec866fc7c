"""An algorithm of your own: mmal solve line-30x45 --plugin own_algorithm.py --islands mutation,nsga2"""

import islands
from operators.selection import crowded_order


class Parameters(islands.CommonParams):
    strength: int = 2


@islands.algorithm("mutation", Parameters)
class Mutation(islands.Algorithm):
    """Mutates every member, and keeps the best of parents and children."""

    def order(self, plans):
        return crowded_order(self.search.judged(plans))

    def generation(self):
        genes = self.members.genes
        for _ in range(self.params.strength):
            genes = self.space.mutate(genes, self.rng)
        children = self.search.score(genes)
        self.absorb(children)
        return children
