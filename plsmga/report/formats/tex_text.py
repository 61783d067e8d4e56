"""Text in any script as LaTeX source. Letters stay as they are, and the preamble says how to set each."""

import re
import unicodedata
from collections.abc import Iterable

from plsmga.report.formats import printed, tex_letters
from plsmga.report.formats.tex_letters import built, is_native

_MATH = tex_letters.SMALL_GREEK
_MATH = _MATH | {"→": r"\rightarrow", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "−": "-", "×": r"\times", "±": r"\pm"}
_ESCAPES = (
    {sign: f"${macro}$" for sign, macro in _MATH.items()}
    | {sign: "\\" + sign for sign in "#$%&{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "_": r"\_\allowbreak{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}"}
    | {"`": r"\textasciigrave{}", "[": "{[}", "]": "{]}", "*": "{*}", "-": "-{}", "†": r"\dag{}"}
    | {"²": r"\textsuperscript{2}", "–": "--{}", "—": "---{}", "…": r"\dots{}"}
    | {"’": "'", "‘": "`", "“": "``", "”": "''", "\N{NO-BREAK SPACE}": "~", "\0": r"\allowbreak{}"}
)
_COMBINING = "\u0300-\u036f"
# Words in these scripts are set as a whole, as their letters join or share a font. The names are fontspec's.
_SCRIPTS = {
    "Greek": "\u0386-\u03ce\u1f00-\u1fff", "Cyrillic": "\u0400-\u052f", "Hebrew": "\u0590-\u05ff",
    "Arabic": "\u0600-\u06ff\u0750-\u077f", "Devanagari": "\u0900-\u097f", "Bengali": "\u0980-\u09ff",
    "Tamil": "\u0b80-\u0bff", "Thai": "\u0e00-\u0e7f",
}  # fmt: skip
_RIGHT_TO_LEFT = ("Hebrew", "Arabic")
_WORDS = re.compile(
    "|".join(
        f"(?P<{name}>[{letters}](?:[{' ' * (name in _RIGHT_TO_LEFT)}\u200c\u200d\0]?[{letters}])+)"
        for name, letters in _SCRIPTS.items()
    )
    + f"|(?P<marked>[^\\W\\d_][{_COMBINING}]+)|.",
    re.DOTALL,
)
_LONG_WORD = re.compile(rf"(\S{{12}})(?![{_COMBINING}])(?=\S{{6}})")
# Tried in this order for a character that the main font lacks. Each system has some of them.
_SPARE_FONTS = (
    "DejaVu Serif", "Times New Roman", "DejaVu Sans", "Noto Serif CJK SC", "Noto Sans CJK SC", "Microsoft YaHei",
    "Songti SC", "Malgun Gothic", "Nirmala UI", "Arial Unicode MS", "Segoe UI Symbol",
)  # fmt: skip
_MACROS = rf"""% Each character of another alphabet is a \letter{{its code}}{{how pdfLaTeX sets it}}.
% One that prints as its code needs LuaLaTeX or XeLaTeX, and a \sparefont that has it.
\ifPDFTeX
{tex_letters.MACROS}  \newcommand\letter[2]{{\DeclareUnicodeCharacter{{#1}}{{#2}}}}
  \newcommand\marked[2]{{#2}}
  \newcommand\sparefont[1]{{}}
  \newcommand\righttoleft[1]{{#1}}
  \newcommand\script[3]{{{{\csname use#1\endcsname#3}}}}
\else
  \newcommand\sparefonts{{}}
  \newcommand\sparefont[1]{{\IfFontExistsTF{{#1}}{{\expandafter\newfontfamily\csname spare #1\endcsname{{#1}}%
    \edef\sparefonts{{\unexpanded\expandafter{{\sparefonts\tryfont{{#1}}}}}}}}{{}}}}
  \newcommand\fontfor[1]{{\def\tryfont##1{{\iffontchar\font"#1 \else\csname spare ##1\endcsname\fi}}\sparefonts}}
  \newcommand\spare[1]{{\leavevmode\begingroup\fontfor{{#1}}%
    \iffontchar\font"#1 \char"#1 \endgroup\else\endgroup\code{{#1}}\fi}}
  \newcommand\letter[2]{{\catcode"#1=\active\begingroup\lccode`\~="#1 \lowercase{{\endgroup\protected\def~}}%
    {{\iffontchar\font"#1 \char"#1 \else\spare{{#1}}\fi}}}}
  \newcommand\marked[2]{{#1}}
  \ifLuaTeX
    \newcommand\shape[1]{{\addfontfeatures{{Script=#1,Renderer=HarfBuzz}}}}
    \newcommand\righttoleft[1]{{\leavevmode{{\textdir TRT #1}}}}
  \else
    \TeXXeTstate=1
    \newcommand\shape[1]{{\addfontfeatures{{Script=#1}}}}
    \newcommand\righttoleft[1]{{\leavevmode\beginR#1\endR}}
  \fi
  \newcommand\script[3]{{\leavevmode\begingroup\fontfor{{#2}}%
    \iffontchar\font"#2 \shape{{#1}}#3\endgroup\else\endgroup#3\fi}}
\fi
\newcommand\code[1]{{[U+\penalty5000 #1]\allowbreak}}
"""
# Loaded after the letters, it takes over those that it has.
_CYRILLIC = r"""\ifPDFTeX\IfFileExists{t2aenc.def}{\input{t2aenc.def}\newcommand\useCyrillic{\fontencoding{T2A}%
  \fontfamily{cmr}\selectfont}}{}\fi
"""


def escape(text: str) -> str:
    text = _LONG_WORD.sub("\\1\0", unicodedata.normalize("NFC", printed.typeset(text)))
    return _WORDS.sub(_escaped, text)


def _escaped(match: re.Match[str]) -> str:
    text, kind = match[0], match.lastgroup
    if kind == "marked" and (commands := built(text)):
        return rf"\marked{{{text}}}{{{commands}}}"
    if kind in ("marked", None):
        return "".join(map(_character, text))
    return _in_script(kind, text.replace("\0", _ESCAPES["\0"] if kind in ("Greek", "Cyrillic") else ""))


def _character(character: str) -> str:
    if built(character) == "":
        return ""
    if "\u0400" <= character <= "\u052f":
        return _in_script("Cyrillic", character)
    # Chinese and Japanese have no spaces at which a line could break.
    return _ESCAPES.get(character, character) + _ESCAPES["\0"] * (unicodedata.east_asian_width(character) == "W")


def _in_script(script: str, words: str) -> str:
    source = rf"\script{{{script}}}{{{ord(words[-1]):04X}}}{{{words}}}"
    return rf"\righttoleft{{{source}}}" if script in _RIGHT_TO_LEFT else source


def other_characters(source: str) -> list[str]:
    """The characters of escaped text that need the preamble's help."""
    return sorted(character for character in set(source) if not is_native(character))


def beyond_pdflatex(source: str) -> list[str]:
    """The characters of escaped text that pdfLaTeX prints as their codes, or Cyrillic without its fonts."""
    unmarked = re.sub(r"\\marked\{.*?\}", "", source)
    return [character for character in other_characters(unmarked) if built(character) is None]


def preamble_for(source: str, installed_fonts: Iterable[str]) -> str:
    """What the escaped text needs in the preamble; nothing for Western European languages."""
    if not (characters := other_characters(source)):
        return ""
    fonts = dict.fromkeys([*_SPARE_FONTS, *(name for name in installed_fonts if re.fullmatch(r"[A-Za-z0-9 -]+", name))])
    lines = [rf"\sparefont{{{name}}}" for name in fonts]
    for character in characters:
        code, commands = f"{ord(character):04X}", built(character)
        lines.append(rf"\letter{{{code}}}{{" + (rf"\code{{{code}}}" if commands is None else f"{{{commands}}}") + "}")
    return _MACROS + "\n".join(lines) + "\n" + _CYRILLIC * (r"\script{Cyrillic}" in source)
