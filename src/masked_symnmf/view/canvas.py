"""The empty Bokeh figure that the page's script fills."""

from typing import Any

from bokeh import models
from bokeh.embed import json_item
from bokeh.events import RangesUpdate, Tap
from bokeh.plotting import figure

from masked_symnmf.view.palette import INK, MISSING


def canvas() -> Any:
    """As JSON. The script finds its parts by name, and hears of taps and zooms as DOM events."""
    zoom = models.WheelZoomTool(zoom_on_axis=False, speed=1 / 400)
    plot = figure(
        name="plot",
        x_range=(-1, 1),
        y_range=(-1, 1),
        sizing_mode="stretch_both",
        tools=[models.PanTool(), zoom],
        active_scroll=zoom,
        toolbar_location=None,
        x_axis_location=None,
        y_axis_location=None,
        min_border=0,
        outline_line_color=None,
        lod_threshold=None,
    )
    plot.grid.visible = False

    opened = _source("opened", "x", "y", "radius", "colour")
    plot.circle("x", "y", "radius", color="colour", fill_alpha=0.07, line_alpha=0.5, source=opened)

    graph = models.GraphRenderer(layout_provider=models.StaticLayoutProvider(name="layout"))
    graph.node_renderer.data_source = _source(
        "nodes", "index", "radius", "colour", "line", "alpha", "tip"
    )
    graph.node_renderer.glyph = models.Circle(
        radius="radius",
        fill_color="colour",
        fill_alpha="alpha",
        line_color="line",
        line_alpha="alpha",
        line_width=0.7,
    )
    graph.edge_renderer.data_source = _source("edges", "start", "end", "width", "alpha")
    graph.edge_renderer.glyph = models.MultiLine(
        line_color="#5b6673", line_width="width", line_alpha="alpha"
    )
    plot.renderers.append(graph)
    plot.add_tools(models.HoverTool(renderers=[graph], tooltips="@tip"))

    ends = ("x0", "y0", "x1", "y1")
    plot.segment(*ends, color=INK, alpha=0.6, source=_source("ties", *ends))
    plot.segment(
        *ends, color=MISSING, line_width=2, line_dash="dashed", source=_source("missing", *ends)
    )
    chosen = _source("chosen", "x", "y", "radius")
    plot.circle("x", "y", "radius", fill_color=None, line_color=INK, line_width=2.5, source=chosen)
    plot.text(
        "x",
        "y",
        "text",
        y_offset="offset",
        anchor="center",
        text_font_size="12px",
        text_color=INK,
        background_fill_color="white",
        background_fill_alpha=0.7,
        source=_source("names", "x", "y", "text", "offset"),
    )

    for event in (Tap, RangesUpdate):
        relay = f"dispatchEvent(new CustomEvent('plot:{event.event_name}', {{detail: cb_obj}}))"
        plot.js_on_event(event, models.CustomJS(code=relay, module=False))
    return json_item(plot, "drawing")


def _source(name: str, *columns: str) -> models.ColumnDataSource:
    return models.ColumnDataSource({column: [] for column in columns}, name=name)
