"""The extensions of Bril that are not read, so that each can be refused by its name."""

from semantics.text.errors import InputError

_WORDS = {
    "floating-point": "float fadd fsub fmul fdiv feq flt fle fgt fge",
    "memory": "ptr alloc free store load ptradd",
    "character": "char ceq clt cle cgt cge char2int int2char",
    "speculative execution": "speculate commit guard",
    "bit casting": "float2bits bits2float",
    "dynamic types": "any",
    "import": "from imports",
    "struct": "struct structs getmbr isnull nullptr",
}
_EXTENSION_OF = {word: extension for extension, words in _WORDS.items() for word in words.split()}


class Unsupported(InputError):
    """The program may well be right, but nothing here can tell."""


def why_unsupported(word: str) -> str | None:
    """For an operation, a type or a keyword of another extension."""
    if word not in _EXTENSION_OF:
        return None
    return f"`{word}` is from Bril's {_EXTENSION_OF[word]} extension; only core Bril and SSA are supported"
