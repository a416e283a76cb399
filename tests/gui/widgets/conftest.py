import pytest


@pytest.fixture
def shown(qtbot):
    def show(widget, size=(700, 400)):
        qtbot.addWidget(widget)
        widget.resize(*size)
        with qtbot.waitActive(widget):
            widget.show()
        return widget

    return show
