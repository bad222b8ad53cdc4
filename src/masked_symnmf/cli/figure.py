"""The figure that `detect --plot` writes."""

import io
from argparse import Namespace
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from masked_symnmf.cli import inputs, outputs
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.errors import InputError
from masked_symnmf.io.labels import Tell, positions_of_nodes
from masked_symnmf.io.loaded import Loaded
from masked_symnmf.network.attributes import Description
from masked_symnmf.view.plot import FIGURE, MEASURES, check_measure, colouring_by, plot

_METADATA = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}, ".png": {}}  # with no date
# Text stays text, for an editor to change, and in the fonts that journals accept.
_STYLE: Any = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "masked-symnmf"}
_NAMES = {"all": True, "none": False, "central": "central"}


class Sketch:
    """What the options ask to see, checked before the fit."""

    def __init__(
        self, options: Namespace, network: Loaded, description: Description, tell: Tell
    ) -> None:
        self._options, self._description, self._colouring = options, description, None
        self._suffix, by = outputs.suffix(options.plot), options.color_by
        if self._suffix not in _METADATA:
            raise InputError(f"--plot {options.plot}: the name must end in .pdf, .svg or .png")
        if options.plot_kind not in (None, "network") and (by or options.plot_names):
            raise InputError("--color-by and --plot-names are for --plot-kind network")
        if by and (by not in MEASURES or by in description.columns):
            self._colouring = inputs.groups(options, "color_by", network, description, tell)
        elif by == "stability" and not options.stability:
            raise InputError("--color-by stability needs --stability")
        else:
            check_measure(by, network)
        self._names = options.plot_names and _NAMES.get(options.plot_names)
        if options.plot_names and self._names is None:
            self._names = options.plot_names.split(",")
            positions_of_nodes(self._names, network, "--plot-names")

    def drawn(self, solution: Solution) -> outputs.Writer:
        options, colouring, content = self._options, self._colouring, io.BytesIO()
        if options.color_by and not colouring:
            colouring = colouring_by(options.color_by, solution, self._description)
        with rc_context(_STYLE):
            ax = (figure := Figure(**FIGURE)).subplots()
            plot(solution, ax, options.plot_kind or "network", None, colouring, self._names)
            how: dict[str, Any] = {"format": self._suffix[1:], "metadata": _METADATA[self._suffix]}
            figure.savefig(content, dpi=300, bbox_inches="tight", **how)
        return lambda file: file.write(content.getvalue())
