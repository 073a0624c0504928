"""Which page and section of the manual is about what is on screen."""

from PySide6.QtWidgets import QWidget

# By the name of a widget's class, so that no page has to be loaded to be looked for.
# Of those on view, the first one here counts.
TOPICS = {
    # Dialogs
    "Gallery": "templates",
    "GeneratorDialog": "structures#in-the-window",
    "LibraryDialog": "library#in-the-window",
    "NoteDialog": "define#notes-and-the-title-block",
    "TitleBlockDialog": "define#notes-and-the-title-block",
    "Picker": "workbooks#in-the-window",
    "ConsentDialog": "simulations#consent",
    "OutputDialog": "simulations#outputs",
    "ReadingDialog": "hole-files#check-the-size",
    "CuttingDialog": "drilling#g-code",
    "SideBySide": "proof#alternatives",
    "CsvDialog": "window#export",
    "EntryEditor": "solvers#other-algorithms",
    # Define
    "DoubtCard": "doubts",
    "TablesPanel": "define#load-cases-functions-and-equations",
    "CheckPanel": "define#try-a-design",
    "DrawingPanel": "drawings#in-the-window",
    "StructureEditor": "structures#in-the-window",
    "SimulationEditor": "simulations#in-the-window",
    "DrillingPage": "drilling#in-the-window",
    "DefineWorkspace": "define",
    # Explore
    "SpaceView": "explore#the-design-space",
    "SweepView": "explore#sweeps",
    "TradeoffView": "explore#trade-offs",
    "ToleranceView": "explore#tolerances",
    "ExploreWorkspace": "explore",
    # Compare
    "SummaryPage": "studies#the-summary",
    "StatisticsPage": "studies#the-tests",
    "CompareWorkspace": "studies#in-the-window",
    # Solve
    "ShortlistPage": "proof#alternatives",
    "WhyPage": "proof#prices-and-sensitivities",
    "RoundingPage": "proof#rounding",
    "RunsPage": "simulations#in-the-window",
    "DiagramList": "calculations#plots",
    "FormulaTable": "window#read-the-result",
    "SettingsPanel": "solvers",
    "RunList": "window#the-plot-and-earlier-runs",
    "ResultPanel": "window#read-the-result",
    "PathView": "drilling#in-the-window",
    "SolveWorkspace": "window",
}
# These stand beside other things, and count only while they have the keyboard.
_SIDE_PANELS = ("DoubtCard", "SettingsPanel", "RunList", "ResultPanel")


def topic_of(window: QWidget) -> str:
    """As "page" or "page#section", or empty for a dialog of which the manual says nothing."""
    focus, found = window.focusWidget(), set()
    for widget in (window, *window.findChildren(QWidget)):
        name = type(widget).__name__
        on_view = name in TOPICS and widget.isVisible() and widget.window() is window
        if on_view and (name not in _SIDE_PANELS or (focus and widget.isAncestorOf(focus))):
            found.add(name)
    return next((topic for name, topic in TOPICS.items() if name in found), "")
