"""The words of the result tables that several layers share. Light: the Snakefile may import it."""

HOLDS, CONFOUNDED, NOT_SHOWN, NOT_POSSIBLE = "holds", "confounded", "not_shown", "not_possible"
HELD_OUT = ("blocked", "session", "subject")
TRACKING = "tracking"  # the `evaluation` that asks whether a method follows performance
TIME_ALONE = "time_alone"
SIGNIFICANT = 0.05
