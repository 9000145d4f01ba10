"""What a student is told of each built-in problem. The formulas are LaTeX, with D variables and M objectives."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Card:
    front: str  # its shape
    difficulty: str
    formulas: tuple[str, ...] = ()  # none for a design problem, whose file has them
    source: str = ""


_F1 = "f_1 = x_1"
_CONVEX = r"f_2 = g\,\big(1 - \sqrt{f_1/g}\big)"
_CONCAVE = r"f_2 = g\,\big(1 - (f_1/g)^2\big)"
_LINEAR = r"g = 1 + \frac{9}{D-1}\sum_{d=2}^{D} x_d"
_SPHERE = r"f_m = (1+g)\,\cos\theta_1 \cdots \cos\theta_{M-m}\,\underbrace{\sin\theta_{M-m+1}}_{\text{if } m > 1}"
_ANGLES = r"\theta_d = \tfrac{\pi}{2}\,x_d"
_NARROWED = r"\theta_1 = \tfrac{\pi}{2}\,x_1, \quad \theta_d = \tfrac{\pi}{4}\,\frac{1 + 2g\,x_d}{1+g}"
_SQUARES = r"g = \sum_{d=M}^{D} (x_d - 0.5)^2"
_RIPPLES = r"g = 100\sum_{d=M}^{D} \big(1 + (x_d - 0.5)^2 - \cos 20\pi(x_d - 0.5)\big)"
_BALL = "It is a part of a sphere."
_ARC = (
    "It is a curve. With more than three objectives, the true front also has other parts, which its authors did not "
    "intend."
)
_SCALED = r"f_m = t_M + 2m\,h_m(t_1, \ldots, t_{M-1})"
_STAGES = r"t = \text{the values } x_d/2d \text{, transformed and then reduced to } M \text{ numbers}"
_CONCAVE_SHAPE = r"\textstyle\sum_m h_m^2 = 1"
_EGG = "It is a part of an ellipsoid, with semi-axes of 2, 4, 6 and so on."


def _wfg(difficulty: str, front: str = _EGG, shape: str = _CONCAVE_SHAPE) -> Card:
    return Card(front, difficulty, (_SCALED, shape, _STAGES))


_CEC_2009 = (
    "Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari, “Multiobjective optimization test instances for the CEC 2009 "
    "special session and competition”, report CES-487, University of Essex, 2008."
)
_GROUPS = r"J_m = \{\, j \ge M : j - m \text{ is a multiple of } M \,\}"
_WAVE = r"y_j = x_j - \sin(6\pi x_1 + j\pi/D)"
_SHEET = r"y_j = x_j - 2x_2\sin(2\pi x_1 + j\pi/D)"
_SQUARED = r"\sum_{j \in J_m} y_j^2"
_COUPLED = r"\Big(4\sum_{j \in J_m} y_j^2 - 2\prod_{j \in J_m} \cos\frac{20\pi y_j}{\sqrt{j}} + 2\Big)"
_ROOT = r"h = (x_1,\; 1 - \sqrt{x_1})"
_BUMPED = r"h = (x_1 + b,\; 1 - x_1 + b), \quad b = "
_ON_SPHERE = r"h = (\cos\theta_1\cos\theta_2,\; \cos\theta_1\sin\theta_2,\; \sin\theta_1), \quad " + _ANGLES


def _uf(front: str, difficulty: str, shape: str, deviation: str = _WAVE, penalty: str = _SQUARED) -> Card:
    return Card(front, difficulty, (r"f_m = h_m + \frac{2}{|J_m|}" + penalty, shape, deviation, _GROUPS), _CEC_2009)


def _textbook(front: str, difficulty: str, author: str, *formulas: str) -> Card:
    paper = "Deb, Pratap, Agarwal and Meyarivan, “A fast and elitist multiobjective genetic algorithm: NSGA-II”, 2002"
    return Card(front, difficulty, formulas, f"{author}. This form is from {paper}.")


_CARDS = {
    "ZDT1": Card(
        "It is a convex curve.",
        "A solution is on the front only when all variables except the first are 0.",
        (_F1, _CONVEX, _LINEAR),
    ),
    "ZDT2": Card(
        "It is a concave curve.",
        "Far from the front, solutions with a small f₁ dominate the others. The whole swarm can therefore gather at "
        "one end.",
        (_F1, _CONCAVE, _LINEAR),
    ),
    "ZDT3": Card(
        "It is a curve in five pieces.",
        "If the swarm loses one piece early in the run, that piece is hard to find again.",
        (_F1, r"f_2 = g\,\big(1 - \sqrt{f_1/g} - (f_1/g)\sin 10\pi f_1\big)", _LINEAR),
    ),
    "ZDT4": Card(
        "It is a convex curve.",
        "Each variable except the first has 21 local minima. Every wrong choice among them gives a false front, where "
        "the swarm can get stuck.",
        (_F1, _CONVEX, r"g = 1 + \sum_{d=2}^{D} \big(10 + x_d^2 - 10\cos 4\pi x_d\big)"),
    ),
    "ZDT6": Card(
        "It is a concave curve.",
        "Most random solutions lie near one end of the front. Solutions also become rarer as you come closer to the "
        "front.",
        (r"f_1 = 1 - e^{-4x_1}\sin^6 6\pi x_1", _CONCAVE, r"g = 1 + 9\Big(\frac{1}{D-1}\sum_{d=2}^{D} x_d\Big)^{1/4}"),
    ),
    "DTLZ1": Card(
        "It is flat, and the objectives add up to 0.5 on it. With three objectives, it is a triangle.",
        "The function g has many local minima. They make many false fronts, which are parallel to the true front.",
        (r"f_m = \tfrac{1+g}{2}\,x_1 \cdots x_{M-m}\,\underbrace{(1 - x_{M-m+1})}_{\text{if } m > 1}", _RIPPLES),
    ),
    "DTLZ2": Card(_BALL, "The front is easy to reach, but hard to cover evenly.", (_SPHERE, _ANGLES, _SQUARES)),
    "DTLZ3": Card(
        _BALL,
        "The function g has many local minima. They make many false fronts around the true front.",
        (_SPHERE, _ANGLES, _RIPPLES),
    ),
    "DTLZ4": Card(
        _BALL,
        "The variables in the angles θ are raised to the power 100, so nearly every random solution lies near one "
        "corner of the front.",
        (_SPHERE, r"\theta_d = \tfrac{\pi}{2}\,x_d^{100}", _SQUARES),
    ),
    "DTLZ5": Card(
        _ARC,
        "The front is only a curve. An algorithm that tries to cover a whole surface wastes most of its solutions.",
        (_SPHERE, _NARROWED, _SQUARES),
    ),
    "DTLZ6": Card(
        _ARC,
        "The function g adds up tenth roots, so it stays large until its variables are almost exactly 0.",
        (_SPHERE, _NARROWED, r"g = \sum_{d=M}^{D} x_d^{0.1}"),
    ),
    "DTLZ7": Card(
        "It consists of separate patches. With three objectives, there are four patches.",
        "The swarm must find every patch, and it must not lose any of them while it converges.",
        (
            r"f_m = x_m \text{ for } m < M",
            r"f_M = M(1+g) - \sum_{m<M} f_m\,(1 + \sin 3\pi f_m)",
            r"g = 1 + \frac{9}{D-M+1}\sum_{d=M}^{D} x_d",
        ),
    ),
    "WFG1": _wfg(
        "The variables are raised to the power 0.02, which keeps nearly every solution far from the front. In some "
        "regions the objectives are also flat.",
        "It is convex, with ripples in the last objective.",
        r"h_M = 1 - t_1 + \tfrac{1}{10\pi}\sin 10\pi t_1",
    ),
    "WFG2": _wfg(
        "The variables depend on each other in pairs, and it is easy to miss a piece of the front.",
        "It is convex, and it consists of separate pieces.",
        r"h_M = 1 - t_1\cos^2 5\pi t_1",
    ),
    "WFG3": _wfg(
        "The variables depend on each other in pairs. An algorithm that tries to cover a whole surface also wastes "
        "solutions.",
        "It is a straight line. With more than two objectives, the true front also has other parts, which its authors "
        "did not intend.",
        r"\textstyle\sum_m h_m = 1",
    ),
    "WFG4": _wfg("Each variable has many local minima, with high hills between them."),
    "WFG5": _wfg(
        "The problem is deceptive. The optimum of each variable lies in a narrow valley, and the slopes around that "
        "valley lead away from it."
    ),
    "WFG6": _wfg(
        "The variables that set the distance from the front depend on each other, so they must improve together."
    ),
    "WFG7": _wfg(
        "The variables that set the distance from the front also change where a solution lies along the front."
    ),
    "WFG8": _wfg(
        "Some variables set the distance from the front. Their best values are different for each place on the front."
    ),
    "WFG9": _wfg(
        "It combines several difficulties. The variables depend on each other, the slopes lead away from the optimum, "
        "and there are many local minima. Random solutions are also spread unevenly."
    ),
    "UF1": _uf(
        "It is a convex curve.",
        "The best value of each other variable is a sine wave in x₁. To move along the front, all variables must "
        "change together.",
        _ROOT,
    ),
    "UF2": _uf(
        "It is a convex curve.",
        "The optimal solutions (the Pareto set) lie on a spiral, which becomes wider towards one end.",
        _ROOT,
        r"y_j = x_j - \big(0.3x_1^2\cos(24\pi x_1 + 4j\pi/D) + 0.6x_1\big)\,c_j \\[4pt]"
        r"c_j = \cos(6\pi x_1 + j\pi/D) \text{ for odd } j, \text{ and the sine for even } j",
    ),
    "UF3": _uf(
        "It is a convex curve.",
        "The best value of each other variable is a different power of x₁. Local minima also make many false fronts.",
        _ROOT,
        r"y_j = x_j - x_1^{\,0.5 + 1.5(j-2)/(D-2)}",
        _COUPLED,
    ),
    "UF4": _uf(
        "It is a concave curve.",
        "The problem is deceptive. Far from the optimal solutions, the objectives improve again, so the slopes there "
        "lead away from the optimum.",
        r"h = (x_1,\; 1 - x_1^2)",
        penalty=r"\sum_{j \in J_m} \frac{|y_j|}{1 + e^{2|y_j|}}",
    ),
    "UF5": _uf(
        "It consists of exactly 21 points on a straight line.",
        "Each point must be found separately, among many false fronts.",
        _BUMPED + r"0.15\,|\sin 20\pi x_1|",
        penalty=r"\sum_{j \in J_m} (2y_j^2 - \cos 4\pi y_j + 1)",
    ),
    "UF6": _uf(
        "It consists of a single point and two pieces of a straight line.",
        "It is easy to miss the single point, and local minima make many false fronts.",
        _BUMPED + r"\max(0,\; 0.7\sin 4\pi x_1)",
        penalty=_COUPLED,
    ),
    "UF7": _uf(
        "It is a straight line.",
        "Because of the fifth root, most random solutions lie near one end of the front. The optimal solutions also "
        "lie on a sine wave, so the variables must change together.",
        r"h = (x_1^{1/5},\; 1 - x_1^{1/5})",
    ),
    "UF8": _uf(
        _BALL,
        "The optimal solutions (the Pareto set) lie on a twisted surface, so the variables must change together.",
        _ON_SPHERE,
        _SHEET,
    ),
    "UF9": _uf(
        "It consists of two flat triangles that meet at one corner.",
        "The swarm must keep solutions on both triangles. The optimal solutions also lie on a twisted surface, so the "
        "variables must change together.",
        r"h = \big((x_1 + b)\,x_2,\; (1 - x_1 + b)\,x_2,\; 1 - x_2\big) \\[4pt]"
        r"b = 0.55\max\big(0,\; 1 - 4(2x_1 - 1)^2\big)",
        _SHEET,
    ),
    "UF10": _uf(
        _BALL,
        "It is UF8 with many local minima added. They make many false fronts.",
        _ON_SPHERE,
        _SHEET,
        r"\sum_{j \in J_m} (4y_j^2 - \cos 8\pi y_j + 1)",
    ),
    "SCH": _textbook(
        "It is a convex curve, which comes from the values of x between 0 and 2.",
        "The optimal solutions fill only a thousandth of the variable's range.",
        "Schaffer",
        "f_1 = x^2",
        "f_2 = (x - 2)^2",
    ),
    "FON": _textbook(
        "It is a concave curve.",
        "For most values of the variables, both objectives are almost exactly 1. There is almost no slope to follow.",
        "Fonseca and Fleming",
        r"f_1 = 1 - \exp\Big(-\sum_{d=1}^{3} \big(x_d - 1/\sqrt{3}\big)^2\Big)",
        r"f_2 = 1 - \exp\Big(-\sum_{d=1}^{3} \big(x_d + 1/\sqrt{3}\big)^2\Big)",
    ),
    "KUR": _textbook(
        "It consists of a single point and three pieces of a curve. No formula for it is known, so mofalr uses the "
        "best known front.",
        "The sine terms make many local minima, and each piece of the front comes from a different region of the "
        "variables.",
        "Kursawe",
        r"f_1 = -10\sum_{d=1}^{2} \exp\Big(-0.2\sqrt{x_d^2 + x_{d+1}^2}\Big)",
        r"f_2 = \sum_{d=1}^{3} \big(|x_d|^{0.8} + 5\sin x_d^3\big)",
    ),
    "POL": _textbook(
        "It is a curve in two pieces. No formula for it is known, so mofalr uses the best known front.",
        "The two pieces come from very different values of the variables. On a part of one piece, a variable is at "
        "its bound.",
        "Poloni",
        r"f_1 = 1 + \big(B_1(1, 2) - B_1(x_1, x_2)\big)^2 + \big(B_2(1, 2) - B_2(x_1, x_2)\big)^2",
        "f_2 = (x_1 + 3)^2 + (x_2 + 1)^2",
        r"B_1(a, b) = 0.5\sin a - 2\cos a + \sin b - 1.5\cos b",
        r"B_2(a, b) = 1.5\sin a - \cos a + 2\sin b - 0.5\cos b",
    ),
    "BNH": Card(
        "It is a convex curve.",
        "It is an easy first problem with constraints. They make one corner of the search space infeasible, but they "
        "remove no part of the front.",
        (
            "f_1 = 4x_1^2 + 4x_2^2",
            "f_2 = (x_1 - 5)^2 + (x_2 - 5)^2",
            r"(x_1 - 5)^2 + x_2^2 \le 25",
            r"(x_1 - 8)^2 + (x_2 + 3)^2 \ge 7.7",
        ),
        "Binh and Korn. This form is from pymoo.",
    ),
    "SRN": _textbook(
        "It is a straight line with a short curve at each end. Many books show only the line.",
        "Most of the search space is infeasible, and each end of the front lies on the boundary of a constraint.",
        "Srinivas and Deb",
        "f_1 = 2 + (x_1 - 2)^2 + (x_2 - 1)^2",
        "f_2 = 9x_1 - (x_2 - 1)^2",
        r"x_1^2 + x_2^2 \le 225",
        r"x_1 - 3x_2 \le -10",
    ),
    "TNK": _textbook(
        "It is a wavy curve in several pieces.",
        "Only 5% of the search space is feasible, and the whole front lies on the boundary of a constraint.",
        "Tanaka",
        r"f_1 = x_1, \quad f_2 = x_2",
        r"x_1^2 + x_2^2 \ge 1 + 0.1\cos\big(16\arctan(x_1/x_2)\big)",
        r"(x_1 - 0.5)^2 + (x_2 - 0.5)^2 \le 0.5",
    ),
    "RE21": Card("It is a convex curve.", "One objective is about 100,000 times the size of the other."),
    "RE34": Card(
        "It is an irregular surface in several pieces.", "On much of the front, some variables are at their bounds."
    ),
    "RE36": Card(
        "It consists of exactly 28 points.",
        "There are 5.8 million designs, and each point of the front comes from only a few of them.",
    ),
    "RE61": Card(
        "It is a surface in the space of six objectives.",
        "Nearly every design is non-dominated, and the objectives have different units.",
    ),
    "welded-beam": Card(
        "It is a convex curve with a sharp bend, which is called a knee.",
        "The cheapest designs lie on the boundary of the constraints, so a small change can make them infeasible.",
    ),
}


def card_of(name: str) -> Card:
    original = _CARDS[name.removesuffix("-shifted")]
    if name in _CARDS:
        return original
    shift = r"\text{In } g, \text{ each } x_d \text{ is replaced by } |x_d - s_d|, \text{ where } s_d \text{ is fixed.}"
    difficulty = (
        "The optimum is shifted away from 0. An algorithm gains nothing by pulling its solutions towards 0 or towards "
        "a bound."
    )
    return Card(original.front, difficulty, (*original.formulas, shift))
