class Invariant:
    """One is made for each walk, so it may remember what it has seen."""

    def after_step(self, step):
        pass

    def after_walk(self, world, rows):
        pass
