"""Changes to try. Each is one line of MOFA-LR, altered in a way that papers on firefly algorithms often alter it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Example:
    title: str
    equation: str
    formula: str
    idea: str


_FOLLOW = "x + w*(x_best - x)"
EXAMPLES = (
    Example(
        "Cauchy step",
        "eq11",
        f"{_FOLLOW} + alpha*cauchy*abs(x_best - x)",
        "A Cauchy step takes the place of the Lévy step, so long jumps happen more often.",
    ),
    Example(
        "Normal step",
        "eq11",
        f"{_FOLLOW} + alpha*normal*abs(x_best - x)",
        "A normal step takes the place of the Lévy step, so there are almost no long jumps.",
    ),
    Example(
        "Shrinking step",
        "eq11",
        f"{_FOLLOW} + alpha*(1 - t)^2*L*abs(x_best - x)",
        "The random step shrinks as the budget is spent. The fireflies explore widely at first, and make small "
        "improvements later.",
    ),
    Example(
        "Differential step",
        "eq11",
        f"{_FOLLOW} + 0.5*c1*(x_a - x_b)",
        "The random step follows the difference between two other fireflies, as in differential evolution.",
    ),
    Example(
        "Slow fading",
        "eq1",
        "beta0/(1 + gamma*r)",
        "The attraction fades more slowly with distance, so distant fireflies still attract each other.",
    ),
    Example(
        "Centred opposite",
        "eq10",
        "x + k*(x_best + x_worst - 2*x)",
        "This opposite point does not depend on where 0 is. The paper's opposite point pulls the fireflies towards 0.",
    ),
    Example(
        "Normal mutation",
        "eq13",
        "x + 0.1*c1*(upper - lower)*normal",
        "A mutation takes a normal step whose size stays the same during the whole run.",
    ),
    Example(
        "Pull towards 0",
        "eq10",
        "k*(x_best + x_worst) - 3*x",
        "The opposite point lies far on the other side of 0, so the fireflies are pulled strongly towards 0. This "
        "helps only if the optimum is at 0.",
    ),
)
