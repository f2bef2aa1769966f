"""The benchmark's bar chart, as SVG."""

COLORS = ["#d1495b", "#30638e", "#9aa5ad"]
WIDTH, LEFT, BAR, LONGEST = 720, 70, 18, 560


def write_plot(path, groups):
    """groups maps each scene to the seconds of each method. Each scene has a scale of its own."""
    parts = []
    for i, method in enumerate(next(iter(groups.values()))):
        x = LEFT + 215 * i
        parts.append(f'<rect x="{x}" y="14" width="12" height="12" fill="{COLORS[i]}"/>'
                     f'<text x="{x + 18}" y="25">{method}</text>')
    y = 44
    for scene, times in groups.items():
        parts.append(f'<text x="{LEFT - 10}" y="{y + 1.5 * BAR + 4}" text-anchor="end">{scene}</text>')
        for color, seconds in zip(COLORS, times.values()):
            length = LONGEST * seconds / max(times.values())
            parts.append(f'<rect x="{LEFT}" y="{y}" width="{length:.1f}" height="{BAR - 2}" fill="{color}"/>'
                         f'<text x="{LEFT + length + 6:.1f}" y="{y + 13}">{seconds:.2f} s</text>')
            y += BAR
        y += 14
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y}" '
                    f'font-family="sans-serif" font-size="13">\n'
                    f'<rect width="{WIDTH}" height="{y}" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n")
