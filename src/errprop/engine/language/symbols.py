"""The LaTeX that `symbol="…"` may hold: mathematics that MathJax, KaTeX and TeX all know, and no more."""

import re

from errprop.engine.errors import PropagateError, Span

_GREEK = (
    "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda μ mu ν nu ξ xi π pi "
    "ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma "
    "Υ Upsilon Φ Phi Ψ Psi Ω Omega ϵ epsilon ϕ phi ϑ vartheta ϱ varrho ς varsigma ħ hbar ℓ ell"
)
_MARKS = (
    ", ; prime infty circ star ast dagger perp parallel odot oplus langle rangle max min partial nabla pm to "
    "rightarrow uparrow downarrow cdot times"
)
_ACCENTS_AND_FONTS = (
    "bar hat tilde vec dot ddot overline widehat widetilde mathrm mathit mathbf mathcal mathsf mathbb boldsymbol"
)

GREEK: dict[str, str] = {name: letter for letter, name in re.findall(r"(\S) (\w+)", _GREEK)}
_COMMAND_FOR = {letter: rf"\{name} " for name, letter in GREEK.items()}
_PLAIN = {*GREEK, *_MARKS.split()}
_WITH_ARGUMENT = set(_ACCENTS_AND_FONTS.split())
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S", re.DOTALL)
_CHARACTER = re.compile(r"[A-Za-z0-9+\-*/,.()|\[\]]")
_LONGEST = 120


def check_symbol(latex: str, span: Span) -> str:
    """The symbol with Greek letters as commands, or an error if it is not plain mathematics."""
    latex = "".join(_COMMAND_FOR.get(c, c) for c in latex.strip().strip("$").replace("µ", "μ")).strip()
    try:
        if not 0 < len(latex) <= _LONGEST:
            raise ValueError(f"it must have 1 to {_LONGEST} characters")
        _group([*_TOKEN.findall(latex), "}"][::-1], outermost=True)
    except ValueError as fault:
        fix = r"A symbol may hold letters, Greek, accents, _ and ^, such as \bar{v}_\mathrm{max}."
        raise PropagateError(f"this symbol cannot be used: {fault}", span, fix) from None
    return latex


def _group(stack: list[str], *, outermost: bool = False) -> None:
    """Consume tokens up to a closing brace. The next token is the last of `stack`."""
    scripts = ""
    previous = ""
    while stack and stack[-1] != "}":
        token = stack[-1]
        if token in "_^'":
            mark = token.replace("'", "^")
            if mark in scripts and not (previous == "'" and mark == "^"):
                raise ValueError(f"two {mark} in a row need braces")
            scripts += mark
            stack.pop()
            if token != "'":
                _item(stack)
        else:
            scripts = ""
            _item(stack)
        previous = token
    if not stack or (len(stack) == 1) != outermost:
        raise ValueError("its braces do not match")
    stack.pop()


def _item(stack: list[str]) -> None:
    token = stack.pop() if stack else "}"
    if token == "{":
        _group(stack)
    elif token == r"\text":
        word = "".join(reversed(stack))
        if not re.match(r"\{[A-Za-z0-9,.()-]*\}", word):
            raise ValueError(r"\text needs a plain word in braces")
        _item(stack)
    elif token[0] == "\\" and token[1:] in _WITH_ARGUMENT:
        _item(stack)
    elif token in "}_^'":
        raise ValueError("a _, ^ or accent has nothing after it")
    elif not (_CHARACTER.fullmatch(token) or (token[0] == "\\" and token[1:] in _PLAIN)):
        raise ValueError(f"{token} is not allowed")
