"""The name under which release 1.0's manual gave `python -m thermovision.measure.precompile`."""

from thermovision.measure.precompile import warm_up

if __name__ == "__main__":
    warm_up()
