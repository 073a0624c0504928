import pytest

from ui.window.preloading import Preloader


@pytest.mark.parametrize("first", ["three-bar-truss", "drilling-path"])
def test_pages_that_were_loaded_ahead_stay_hidden_start_nothing_and_then_work(user, first):
    window = user.start(first)
    focus, preloader = window.focusWidget(), Preloader(window)
    preloader.start()
    user.wait(lambda: not preloader.isActive())
    assert window.solve.isVisible() and window.focusWidget() is focus
    assert not window.help.manual.isVisible() and not window.banner.isVisible()
    assert window.session.result is None and not window.explore.frame.source.task.running

    window.library.open("spring")
    user.wait(lambda: window.session.source == "spring")
    window.show_workspace(window.define)
    tabs = window.define.tabs
    titles = [tabs.tabText(number) for number in range(tabs.count())]
    assert titles == ["Sheet", "Tables", "Check designs", "Drawing"]
    assert window.define.sheet.isVisible()
    window.show_workspace(window.compare)
    assert window.compare.runner.results.isVisible()
    window.show_workspace(window.explore)
    user.wait(lambda: window.explore.frame.view.outcome)
    assert window.explore.frame.view.isVisible()
    window.close()
