import ezdxf

from core.designfile.library import FOLDER

KIND = "SolidWorks equations (*.txt)"


def test_the_design_on_the_screen_is_exported(user):
    user.start("welded-beam")
    cad, results = user.solve.cad, user.solve.results
    assert not cad.drawing.isEnabled() and not cad.parameters.isEnabled()
    assert not cad.schedule.isVisible()
    best = user.run().variables["h"]

    def exported():
        return float(user.save(cad.parameters, "a.txt", KIND).read_text().split()[2][:-2])

    assert exported() == best
    assert len(ezdxf.readfile(user.save(cad.drawing, "a.dxf")).query("DIMENSION")) == 5

    shown = []
    results.shown.connect(lambda _, design, stale: shown.append(design))
    user.list_designs()
    results.best.selectRow(2)
    assert exported() == shown[-1].variables["h"] != best

    results.tabs.setCurrentWidget(results.rounding)
    user.click(results.rounding.button)
    user.wait(lambda: user.solve.analyses.findings.rounded is not None)
    assert exported() == user.solve.analyses.findings.rounded.design.variables["h"] != best


def test_a_structure_is_exported_as_a_schedule_and_as_lines(user):
    user.start(str(FOLDER / "examples" / "portal-frame.toml"))
    cad = user.solve.cad
    assert cad.schedule.isVisible() and not cad.schedule.isEnabled()
    rafters = user.run().variables["rafters"]
    assert f"left_rafter,B,C,{rafters}," in user.save(cad.schedule, "a.csv").read_text("utf-8")
    assert len(ezdxf.readfile(user.save(cad.drawing, "a.dxf")).query("LINE")) == 4
