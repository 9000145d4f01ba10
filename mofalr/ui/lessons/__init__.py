"""The lessons of the Learn page, in order. Every figure is computed by the optimizer's own functions."""

from mofalr.ui.lessons import (
    archive,
    attraction,
    dominance,
    failures,
    generation,
    igd,
    levy,
    mutation,
    opposition,
    parameters,
)

LESSONS = {
    module.LESSON.slug: module.LESSON
    for module in (dominance, attraction, opposition, levy, mutation, archive, igd, generation, parameters, failures)
}
