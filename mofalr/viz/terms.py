"""Plain explanations of the terms that several pages use, for their tooltips."""

IGD = "IGD is the mean distance from each point of the reference front to the nearest solution. Lower is better."
HYPERVOLUME = (
    "Hypervolume is the size of the region of objective space that the solutions dominate, up to a fixed limit. "
    "Higher is better."
)
SEED = "A seed fixes the random numbers of a run, so each seed gives a different run."
MEDIAN = "The middle value of the measure: half of the runs are below it, and half are above it."
REACHED = "How many of the runs reached the target."
FINAL = "The median score at the end of the runs."
