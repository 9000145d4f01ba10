"""mofa-lr-gp on each page, whose usual budget is far beyond it."""

GP = "mofa-lr-gp"


def test_run_and_solve_take_a_small_budget(tab):
    for link, fold in (("run?evaluations=20000", "Budget, seed, preset and more"), ("solve", "Seed, preset and more")):
        tab.open(link).unfold(fold).set("Preset or algorithm", "MOFA-LR GP")
        assert tab.player["budget"] == 100 and not tab.alerts
    tab.open("run?evaluations=200").unfold("Budget, seed, preset and more")
    assert tab.set("Preset or algorithm", "MOFA-LR GP").player["budget"] == 200


def test_compare_gives_every_variant_the_budget_that_it_shows(tab):
    for link in (f"compare?algorithm={GP}", f"compare?algorithms={GP},nsga-ii"):
        assert tab.open(link).player["budget"] == 100 and tab.value("Budget") == "100" and not tab.alerts
        assert tab.set("Budget", "200").player["budget"] == 200
        assert "MOFA-LR GP" in [run["name"] for run in tab.player["runs"]]
    tab.open("compare?variant=2").unfold("Settings of this variant").set("Preset or algorithm", "MOFA-LR GP")
    assert tab.player["budget"] == 100 and not tab.alerts


def test_studies_can_start(tab):
    tab.open(f"benchmark?view=own&algorithms={GP},nsga-ii&problems=DTLZ2&budget=50000")
    assert tab.value("Budget") == "200" and "20 runs (about" in tab.text and not tab.alerts
    assert "100 runs (about" in tab.open(f"tune?algorithm={GP}&runs=20").text
