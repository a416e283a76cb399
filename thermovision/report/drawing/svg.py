"""A drawing as SVG, in which text stays text."""

from base64 import b64encode
from html import escape
from itertools import groupby

import cv2
import numpy as np

from thermovision.core.arrays import Floats
from thermovision.report.drawing.marks import FONT, Box, Dots, Drawing, Fill, Line, Mark, Raster


def to_svg(drawing: Drawing) -> bytes:
    width, height = f"{drawing.width:.2f}", f"{drawing.height:.2f}"
    parts = [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" '
        f'font-family="\'{FONT}\', Verdana, sans-serif" stroke-linejoin="round">',
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
    ]
    for number, (clip, marks) in enumerate(groupby(drawing.marks, lambda mark: mark.clip)):
        elements = "\n".join(map(_element, marks))
        if clip:
            # In <defs>, or a program that knows no clipping would paint the rectangle black.
            path = f'<clipPath id="clip{number}"><rect {_place(clip)}/></clipPath>'
            parts.append(f"<defs>{path}</defs>")
            elements = f'<g clip-path="url(#clip{number})">\n{elements}\n</g>'
        parts.append(elements)
    return "\n".join([*parts, "</svg>\n"]).encode()


def _element(mark: Mark) -> str:
    match mark:
        case Line(points, colour, width, dashed):
            dashes = f' stroke-dasharray="{4 * width:.2f} {2 * width:.2f}"' * dashed
            stroke = f'stroke="{colour}" stroke-width="{width:.2f}"{dashes}'
            return f'<path fill="none" {stroke} d="{_path(points)}"/>'
        case Dots(points, colour, diameter):
            # A round cap on a stroke of next to no length is the shortest way to write a dot.
            path = "M%.2f %.2fh.01" * len(points) % tuple(points.ravel().tolist())
            stroke = f'stroke="{colour}" stroke-width="{diameter:.2f}" stroke-linecap="round"'
            return f'<path fill="none" {stroke} d="{path}"/>'
        case Fill(box, colour, opacity):
            return f'<rect {_place(box)} fill="{colour}" fill-opacity="{opacity:g}"/>'
        case Raster(box, pixels):
            png = cv2.imencode(".png", np.ascontiguousarray(pixels[..., ::-1]))[1]
            return (
                f'<image {_place(box)} preserveAspectRatio="none" image-rendering="optimizeSpeed" '
                'style="image-rendering:pixelated" '
                f'xlink:href="data:image/png;base64,{b64encode(png.tobytes()).decode()}"/>'
            )
    place = f"{mark.x:.2f} {mark.y:.2f}"
    style = ' font-weight="bold"' * mark.bold + f' transform="rotate(-90 {place})"' * mark.upward
    return (
        f'<text x="{mark.x:.2f}" y="{mark.y:.2f}" font-size="{mark.size:.2f}" '
        f'text-anchor="{mark.anchor}" fill="{mark.colour}"{style}>{escape(mark.text, False)}</text>'
    )


def _path(points: Floats) -> str:
    known = np.isfinite(points).all(axis=1)
    commands = np.where(np.roll(known, 1), "L%.2f %.2f", "M%.2f %.2f")[known].tolist()
    return "".join(["M%.2f %.2f", *commands[1:]][: len(commands)]) % tuple(points[known].flat)


def _place(box: Box) -> str:
    return f'x="{box.left:.2f}" y="{box.top:.2f}" width="{box.width:.2f}" height="{box.height:.2f}"'
