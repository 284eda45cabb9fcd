"""The race as a small SVG."""

from html import escape

from bench.report import shown

_WIDTH, _LABEL, _LONGEST, _ROW = 370, 90, 220, 20
_OURS, _OTHERS = "#0b7285", "#adb5bd"


def bars(panels, ours):
    """`panels` is {title: {name: figure}}. They stand two abreast, each on its own scale from zero."""
    height = _ROW * (max(map(len, panels.values())) + 2)
    parts = []
    for number, (title, figures) in enumerate(panels.items()):
        x, y = 12 + number % 2 * _WIDTH, _ROW + 4 + number // 2 * height
        parts.append(f'<text x="{x}" y="{y}" font-weight="bold">{escape(title)}</text>')
        for name, figure in figures.items():
            y += _ROW
            length = max(round(_LONGEST * figure / max(figures.values())), 1)
            colour = _OURS if name == ours else _OTHERS
            parts += [
                f'<text x="{x}" y="{y}">{escape(name)}</text>',
                f'<rect x="{x + _LABEL}" y="{y - 12}" width="{length}" height="14" fill="{colour}"/>',
                f'<text x="{x + _LABEL + length + 6}" y="{y}">{shown(figure)}</text>',
            ]
    size = f'width="{2 * _WIDTH}" height="{height * ((len(panels) + 1) // 2)}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    return "\n".join([head, f'<rect {size} fill="#fff"/>', *parts, "</svg>\n"])
