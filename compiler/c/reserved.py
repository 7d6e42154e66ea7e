"""The names that a C program cannot give to a function of its own, even if it includes no header."""

import re

_KEYWORDS = """auto break case char const continue default do double else enum extern float for goto if inline
int long register restrict return short signed sizeof static struct switch typedef union unsigned void
volatile while alignas alignof bool constexpr false nullptr static_assert thread_local true typeof
typeof_unqual asm fortran defined main"""

_PREDEFINED = "linux unix sun i386 mips sparc powerpc vector pixel mc68000 mc68020 mc68030 mc68040 mc68060"

# The standard library, and what GCC and Clang build in beyond it.
_LIBRARY = """abort abs aligned_alloc alloca asctime assert at_quick_exit atexit atof atoi atol atoll bcmp
bcopy bsearch btowc bzero call_once calloc clearerr clock ctime dcgettext dgettext difftime div errno execl
execle execlp execv execve execvp exit fclose feof ferror fflush ffs ffsimax ffsl ffsll fgetpos fls flsl flsll
fopen fork fpclassify fread free freopen fseek fsetpos ftell fwide fwrite getcontext getenv gettext gmtime
imaxabs imaxdiv index labs ldiv llabs lldiv localeconv localtime longjmp malloc mktime perror posix_memalign
qsetjmp qsort quick_exit raise rand realloc remove rename rewind rindex savectx setbuf setjmp setlocale
setvbuf siglongjmp signal sigsetjmp srand stderr stdin stdout stpcpy stpncpy system time timespec_get tmpfile
tmpnam ungetc ungetwc va_arg va_copy va_end va_start vfork"""

_MATHEMATICS = """c?(a?(cos|sin|tan)h?|exp|log|log10|pow|sqrt)|atan2|cabs|carg|cbrt|ceil|cimag|conj|copysign
|cproj|creal|drem|erfc?|exp10|exp2|expm1|fabs|fdim|finite|floor|fma|fmax|fmin|fmod|frexp|[lt]?gamma|hypot
|ilogb|[jy][01n]|ldexp|l{0,2}rint|l{0,2}round|log1p|log2|logb|modf|nan|nearbyint|nextafter|nexttoward|pow10
|remainder|remquo|roundeven|scalb(l?n)?|signbit|significand|sincos|trunc"""

_WORDS = frozenset(f"{_KEYWORDS} {_PREDEFINED} {_LIBRARY}".split())
_FAMILIES = re.compile(
    rf"""_.* | [A-Z][A-Z0-9_]{{2,}} | il_(extern[0-9]+|entry)_.*
    | (is|to|str|mem|wcs|wmem|wc[rt]|mb)[a-z].* | (atomic|cnd|mtx|thrd|tss|stdc)_.* | .*_unlocked
    | [a-z]*(printf|scanf) | f?(get|put)w?(c|s|char) | fe(clear|get|hold|raise|set|test|update)[a-z]+
    | ({_MATHEMATICS})([fl]|[fd][0-9]+x?)?(_r)?""",
    re.VERBOSE,
)


def is_reserved(name: str) -> bool:
    """Names in capitals may be predefined macros, and C keeps `is...`, `str...` and the like for itself."""
    return name in _WORDS or bool(_FAMILIES.fullmatch(name))
