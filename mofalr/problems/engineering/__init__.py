"""Design problems. Each is a problem file in this folder, beside its best known front."""

from functools import partial
from pathlib import Path

from mofalr.problems.suites.file_problem import FileProblem

FAMILY = "Engineering"
_design = partial(FileProblem, Path(__file__).parent, FAMILY)

ENGINEERING = (
    _design("RE21", "Four-bar truss", "Minimise the volume of a four-bar truss, and the displacement of its joint."),
    _design(
        "RE34",
        "Vehicle crashworthiness",
        "Design the front frame of a car. Minimise its mass, and the acceleration and the intrusion in a crash.",
    ),
    _design(
        "RE36",
        "Gear train",
        "Choose the numbers of teeth of four gears. The gear ratio should be close to 6.931, and the largest gear "
        "should be small.",
    ),
    _design(
        "RE61",
        "Water planning",
        "Plan the storm drainage of a city. Minimise three costs, two kinds of flood loss, and the violation of the "
        "limits.",
    ),
    _design(
        "welded-beam", "Welded beam", "Minimise the cost and the deflection of a welded beam, under four constraints."
    ),
)
SHELF = _design("shelf", "Shelf, with a choice of material")  # only a template: it has no reference front
