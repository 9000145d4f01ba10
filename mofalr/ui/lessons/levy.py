"""The Lévy move."""

import numpy as np

from mofalr.algorithms.mofa_lr.equations import levy_steps
from mofalr.ui.lessons.lesson import Lesson, LessonView, parameter
from mofalr.viz import theme
from mofalr.viz.diagrams import unfolding

_WALK = 400
_SAMPLE = 100_000
_LONG = 10

TEXT = r"""
A firefly that is not dominated is already good. Its job is to **spread** along the front, and for that it takes a
random **Lévy step** $L$, also called a Lévy flight. Most Lévy steps are small, but now and then one is very long.

The firefly at $x$ also goes a random fraction $\omega_4$ of the way to the leader $x_\text{best}$. Both steps together
are the **Lévy move**. With the step size $\alpha$, the new position $x'$ is

$$
x' = x + \omega_4\,(x_\text{best} - x) + \alpha L \tag{11}
$$

The figures compare Lévy steps with **Gaussian** steps, which follow the usual bell curve. The first figure shows a walk
with each kind of step. In the second figure, pick a
length on the horizontal axis. The height of a curve is then the fraction of the steps that are longer than that. The
**Lévy index** $\varphi$ (phi) controls how often a long step occurs.
"""

MORE = r"""
This is MOFA-LR's second search mode. For each variable, it draws two Gaussian random numbers, $\mu$ and $v$, and
computes

$$
L = \mu \,/\, |v|^{1/\varphi} \tag{5–7}
$$

Now and then $v$ is very close to 0, and then the step is very long. The smaller $\varphi$ is, the more often long
steps occur. The paper uses $\varphi = 1.5$.

In the figures, both kinds of step are scaled to the same median length. We call that length a typical step.
The names $\omega_4$ and $\mu$, and the numbers of the equations, are those of the paper.

On the Run page, the step $\alpha L$ is also multiplied by $|x_\text{best} - x|$, like the random step of eq. 9.
"""


def show(phi: float) -> LessonView:
    rng = np.random.default_rng(3)
    kinds = {"Gaussian": rng.standard_normal((_SAMPLE, 2)), "Lévy": levy_steps((_SAMPLE, 2), phi, rng)}
    colours = {"Gaussian": theme.GREY, "Lévy": theme.ROLES["levy"].colour}
    sizes = np.geomspace(0.1, 1_000, 80)
    walks, tails, long = [], [], {}
    for name, steps in kinds.items():
        steps = steps / np.median(np.abs(steps))  # the same typical step, so that only the tails differ
        lengths = np.sort(np.abs(steps[:, 0]))
        share = 1 - lengths.searchsorted(sizes) / _SAMPLE
        long[name] = np.count_nonzero(lengths > _LONG)
        walks.append(theme.path(steps[:_WALK].cumsum(axis=0), name, colours[name], 1.6))
        tails.append(theme.line(sizes[share > 0], share[share > 0], name, colours[name], 3))
    plane = theme.layout(theme.axis("x₁"), theme.axis("x₂", scaleanchor="x"), title=f"Two walks of {_WALK} steps")
    x = theme.axis("Length, in typical steps", log=True, range=[-1, 3], dtick=1)
    y = theme.axis("Fraction of steps that are longer", log=True, range=[-5, 0.1], dtick=1)
    readout = (
        f"We drew {_SAMPLE:,} Lévy steps and as many Gaussian steps. **{long['Lévy']:,}** Lévy steps and "
        f"**{long['Gaussian']:,}** Gaussian steps were more than {_LONG} times as long as a typical step."
    )
    chances = {"data": tails, "layout": theme.layout(x, y, title="How rare long steps are")}
    return LessonView([unfolding({"data": walks, "layout": plane}, *kinds, seconds=8), chances], readout)


LESSON = Lesson(
    "levy",
    "The Lévy move",
    "Lévy flight",
    TEXT,
    MORE,
    (parameter("phi"),),
    show,
    try_this=r"Lower $\varphi$ to 1, and then raise it to 1.95. Which value gives more long jumps?",
    question="Why does MOFA-LR have two search modes, and not the same one for all fireflies?",
    answer="The idea is that the two kinds of firefly need different moves. A dominated firefly has little to "
    "lose, so it can take a large step towards better ones. A firefly that is not dominated needs small "
    "steps along the front, and only rarely a long jump. In our runs on the test problem ZDT1, the two "
    "modes together are better than either mode alone. But when we move the best solutions of ZDT1 away "
    "from 0, the Lévy move alone is better than both together. You can test this on the Compare page.",
)
