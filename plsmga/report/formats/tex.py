"""report.tex, with its figures as PDF files. It compiles with pdfLaTeX, LuaLaTeX and XeLaTeX."""

from collections.abc import Iterable, Iterator, Sequence

from plsmga import SIGNATURE
from plsmga.document.figures.fonts import choose_fonts
from plsmga.document.section import Figure, Section
from plsmga.report.document import Document
from plsmga.report.formats import printed
from plsmga.report.formats.outline import Heading, Statement, Table, outline
from plsmga.report.formats.tex_text import escape, preamble_for

_PREAMBLE = rf"""% {SIGNATURE}
\documentclass[10pt,a4paper]{{article}}
\usepackage[margin=1in]{{geometry}}
\usepackage{{iftex,array,booktabs,longtable,graphicx}}
\ifPDFTeX
  \usepackage[T1]{{fontenc}}
  \usepackage{{lmodern}}
\else
  \usepackage{{fontspec}}
\fi
\newcolumntype{{L}}[1]{{>{{\raggedright\arraybackslash}}p{{#1}}}}
\newcolumntype{{C}}[1]{{>{{\centering\arraybackslash}}b{{#1}}}}
\newcolumntype{{R}}[1]{{>{{\raggedleft\arraybackslash}}p{{#1}}}}
\setlength\tabcolsep{{{printed.PADDING}bp}}
\setlength\parindent{{0pt}}
\setlength\parskip{{4pt}}
\setlength\emergencystretch{{4em}}
"""


def render(document: Document) -> dict[str, bytes]:
    figures, lines = printed.paper_figures(document), ["\\begin{document}\n"]
    for block in outline(document):
        match block:
            case Heading(text):
                lines.append(rf"\section*{{{escape(text)}}}")
            case Statement(heading, text):
                lines.append(rf"\textbf{{{escape(heading)}:}} {escape(text)}" + "\n")
            case Table(section, is_numbered):
                pieces = list(printed.fit_to_page(section))
                for index, (piece, widths) in enumerate(pieces):
                    first, last = is_numbered and index == 0, index == len(pieces) - 1
                    lines += _table(piece, widths, first=first, last=last, titled=is_numbered)
            case Figure():
                lines += _figure(block)
    lines += [r"\section*{Method}", escape(document.methods)]
    if document.references:
        lines.append(r"\section*{References}")
    lines += [rf"\hangindent=2em {_pieces(printed.with_italics(entry))}" + "\n" for entry in document.references]
    drawn = {f"figures/{figure.name}.pdf": figure.image("pdf") for figure in figures}
    body = "\n".join([*lines, "\\end{document}\n"])
    return drawn | {"report.tex": (_PREAMBLE + preamble_for(body, choose_fonts(body).families) + body).encode()}


def _figure(figure: Figure) -> list[str]:
    return [
        r"\par\bigskip\begin{minipage}{\linewidth}\refstepcounter{figure}",
        rf"\textbf{{Figure \thefigure}}\\\textit{{{escape(figure.title)}}}\par\medskip",
        rf"\includegraphics[width={printed.figure_width(figure):.0f}bp]{{figures/{figure.name}.pdf}}\par\smallskip",
        rf"{{\small\textit{{Note.}} {escape(figure.caption)}\par}}",
        "\\end{minipage}\n",
    ]


def _pieces(pieces: Iterable[tuple[str, bool]]) -> str:
    return "".join(rf"\textit{{{escape(text)}}}" if italic else escape(text) for text, italic in pieces)


def _table(section: Section, widths: Sequence[float], *, first: bool, last: bool, titled: bool = True) -> Iterator[str]:
    keys, count = len(section.keys), len(widths)

    def column(kind: str, start: int, stop: int) -> str:
        return f"{kind}{{{sum(widths[start:stop]) - 2 * printed.PADDING - 0.05:.2f}bp}}"

    def across(text: str) -> str:
        return rf"\multicolumn{{{count}}}{{{column('L', 0, count)}}}{{{text}}}"

    def across_page(text: str) -> str:
        """A title has the page's width, and does not widen a narrower table."""
        box = rf"\parbox[t]{{{printed.TEXT_WIDTH - 2 * printed.PADDING}bp}}{{\raggedright {text}}}"
        return rf"\multicolumn{{{count}}}{{l}}{{\rlap{{{box}}}}}"

    header, rules, start = [r"\toprule"], [], keys
    if any(heading for heading, _ in section.groups):
        cells = [""] * keys
        for heading, names in section.groups:
            stop = start + len(names)
            cells.append(rf"\multicolumn{{{len(names)}}}{{{column('C', start, stop)}}}{{{escape(heading)}}}")
            if heading:
                rules.append(rf"\cmidrule(lr){{{start + 1}-{stop}}}")
            start = stop
        header += [" & ".join(cells) + r"\\", "".join(rules)]
    names = [*section.keys, *(name for _, columns in section.groups for name in columns)]
    header += [" & ".join(_pieces(printed.with_symbols(name)) for name in names) + r"\\", r"\midrule"]
    continued = across_page(r"\normalsize\textbf{Table \thetable} (continued)") + r"\\[2pt]"
    title = across_page(rf"\normalsize\textbf{{Table \thetable}}\newline\textit{{{escape(section.title)}}}\strut")
    continued = continued if titled else ""

    # Each longtable counts itself, but a continuation is the same table, and the summary's table has no number.
    yield r"{\small" + ("" if first else r"\addtocounter{table}{-1}")
    yield rf"\begin{{longtable}}[l]{{{''.join(column('L' if k < keys else 'R', k, k + 1) for k in range(count))}}}"
    yield from [title + r"\\" if first else continued, *header, r"\endfirsthead", continued, *header, r"\endhead"]
    has_note = last and bool(section.all_notes)
    yield from [r"\bottomrule", r"\endfoot", r"\noalign{\vskip0.1pt}" if has_note else r"\bottomrule", r"\endlastfoot"]
    for number, row in enumerate(section.rows, 1):
        stays_with_next = len(section.rows) <= printed.SHORT_TABLE or number == len(section.rows)
        if len(row) == 1:
            yield across(rf"\textit{{{escape(row[0])}}}") + r"\\*"
        else:
            yield " & ".join(map(escape, row)) + (r"\\*" if stays_with_next else r"\\")
    if has_note:  # as further rows, since a page can break before a table's foot and around \bottomrule
        yield rf"\noalign{{\vskip\aboverulesep}}\multispan{{{count}}}\leaders\hrule height\heavyrulewidth\hfill\cr"
        yield (
            r"\noalign{\nobreak\vskip3pt}"
            + across_page(rf"\textit{{Note.}} {escape(section.all_notes)}\strut")
            + r"\\*"
        )
    yield "\\end{longtable}}\n"
