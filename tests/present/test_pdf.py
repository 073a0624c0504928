import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from PySide6.QtGui import QImage

import core
from core.analysis.findings import Findings
from core.present.report.blocks import Drawing, Figure, Report
from ui.cli.program import main
from ui.report import write_report
from ui.report.pages import Mark, Strip, paginate
from ui.report.pdf import as_pdf

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="Poppler reads the PDF")


def pages_of(path):
    text = subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8")
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def command_line(folder, *words, first="", **variables):
    screen = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    kept = {name: value for name, value in os.environ.items() if name not in screen}
    code = f"import sys\n{first}\nfrom ui.cli.program import main\nsys.exit(main(sys.argv[1:]))"
    return subprocess.run(
        [sys.executable, "-c", code, "solve", "classic:sphere", "--evaluations", "200", *words],
        cwd=folder,
        env=kept | {"PYTHONPATH": str(Path(__file__).parents[2])} | variables,
        capture_output=True,
        text=True,
        timeout=90,
    )


@needs_poppler
def test_from_a_worker_thread_every_page_is_numbered_and_says_infeasible(qapp, rod, tmp_path):
    result = core.solve(rod(("Tie rod", "<b>Тяга</b>"), room=400), evaluations=500)
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(write_report, tmp_path / "rod.PDF", Findings(result)).result() == ()
    pages = pages_of(tmp_path / "rod.PDF")
    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        assert page.startswith("INFEASIBLE: NOT A DESIGN TO BUILD")
        assert page.endswith(f"<b>Тяга</b> Page {number} of {len(pages)}")
    assert "Checked by" in pages[0]


@needs_poppler
def test_two_hundred_variables_are_all_there(qapp, tmp_path):
    result = core.solve(core.load("classic:sphere", dimension=200), "de", evaluations=200)
    write_report(tmp_path / "sphere.pdf", Findings(result))
    pages = pages_of(tmp_path / "sphere.pdf")
    for name, value in result.variables.items():
        (page,) = [page for page in pages if f"{name} {value} " in page]
        assert "Variable Exact value" in page


@needs_poppler
def test_a_shape_without_a_stroke_gets_no_outline(qapp, tmp_path):
    svg = b'<svg viewBox="0 0 10 10"><path d="M2 2H4V4H2Z" fill="#00f"/></svg>'
    data, _ = as_pdf(Report("", "", "", (Figure(Drawing(svg, 100, 100, ""), ""),)))
    (tmp_path / "a.pdf").write_bytes(data)
    subprocess.run(["pdftoppm", "-r", "96", "-png", "-singlefile", "a.pdf", "a"], cwd=tmp_path)
    image = QImage(str(tmp_path / "a.png"))
    inked = sum(image.pixelColor(x, 98).red() < 128 for x in range(image.width()))
    assert inked == pytest.approx(20, abs=1)


def test_a_page_break_cuts_no_row_and_strands_no_heading():
    def strip(name, height, **more):
        return Strip(height, [Mark(0, height, name)], **more)

    header = strip("header", 10, with_next=True)
    rows = [strip(n, 35, header=header) for n in range(3)]
    pages = paginate([strip("text", 60), strip("heading", 10, with_next=True), header, *rows], 100)
    assert [[mark.paint for mark in page] for page in pages] == [
        ["text"],
        ["heading", "header", 0, 1],
        ["header", 2],
    ]


def test_a_text_longer_than_a_page_loses_no_line():
    pages = paginate([Strip(350, [Mark(10 * n, 10, n) for n in range(35)])], 100)
    assert [mark.paint for page in pages for mark in page] == list(range(35))
    assert max(mark.top + mark.height for page in pages for mark in page) == 100


@needs_poppler
def test_a_pdf_needs_neither_a_screen_nor_installed_fonts(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig><cachedir>.</cachedir></fontconfig>")
    done = command_line(tmp_path, "--report", "a.pdf", FONTCONFIG_FILE=str(tmp_path / "fonts.conf"))
    assert done.returncode == 0
    assert "font" not in done.stderr.lower()
    assert "Numerical proof" in " ".join(pages_of(tmp_path / "a.pdf"))


def test_html_needs_no_qt_and_a_pdf_says_that_it_does(tmp_path):
    without = "sys.modules['PySide6'] = None"
    assert command_line(tmp_path, "--report", "a.html", first=without).returncode == 0
    assert "Checked by" in (tmp_path / "a.html").read_text(encoding="utf-8")
    refused = command_line(tmp_path, "--report", "a.pdf", first=without)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "A PDF needs Qt" in refused.stderr


def test_the_flag_explains_and_proves(rod, tmp_path):
    assert (
        main(["solve", rod().file, "--evaluations", "1500", "--report", str(tmp_path / "a.html")])
        == 0
    )
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    for words in ("Shadow prices", "Proven within 0.01%", "This is a numerical proof"):
        assert words in page


@pytest.mark.parametrize(
    ("name", "cause", "solved"),
    [("a.docx", "ends in .pdf or .html", False), ("absent/a.html", "folder does not exist", True)],
)
def test_a_report_that_cannot_be_written(name, cause, solved, tmp_path, capsys):
    line = ["solve", "classic:sphere", "--evaluations", "200", "--report", str(tmp_path / name)]
    assert main(line) == 2
    out, err = capsys.readouterr()
    assert cause in err
    assert ("Feasible." in out) == solved


def test_a_heading_and_its_lead_do_not_end_a_page():
    def strip(height, **how):
        return Strip(height, [Mark(0, height, print)], **how)

    strips = [strip(70), strip(10, with_next=True), strip(10, paragraph=True), strip(30)]
    assert [len(page) for page in paginate(strips, 100)] == [1, 3]
