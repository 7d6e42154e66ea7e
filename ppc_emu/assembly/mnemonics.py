"""The instructions that can be read: the integer instructions of 32-bit PowerPC in user mode.

A form has one letter for each operand:

    r  a general register          c  a condition field, C if it may be left out    b  a condition bit
    s  a signed immediate          u  an unsigned one      e  one of either sign    n  one that is negated
    m  `displacement(register)`    L  a label              l  a label within 32 KiB
    digits and `w` are plain numbers, with the bounds in `NUMBERS`
    f  one field's mask            o  branch options       O  those that leave CTR alone, as in `CHOICES`
"""

NUMBERS = {"0": (0, 0), "5": (0, 31), "8": (0, 255), "9": (0, 1023), "w": (1, 31), "n": (-0x7FFF, 0x7FFF)}
CHOICES = {
    "f": tuple(1 << bit for bit in range(8)),
    "o": (*range(6), *range(8, 14), *range(16, 21)),
    "O": (4, 5, 12, 13, 20),
}

_CONDITIONS = ("lt", "le", "eq", "ge", "gt", "nl", "ne", "ng", "so", "ns", "un", "nu")
_TRAPS = ("lt", "le", "eq", "ge", "gt", "nl", "ne", "ng", "llt", "lle", "lge", "lgt", "lnl", "lng")

_WITH_OVERFLOW = {
    "rrr": "add addc adde subf subfc subfe sub subc mullw divw divwu",
    "rr": "addme addze subfme subfze neg",
}
_WITH_RECORD = {
    "rrr": "and andc or orc xor nand nor eqv slw srw sraw mulhw mulhwu rotlw",
    "rr": "mr not cntlzw extsb extsh",
    "rrs": "addic",
    "rrn": "subic",
    "rr5": "srawi slwi srwi rotlwi rotrwi clrlwi clrrwi",
    "rrw5": "extlwi extrwi inslwi insrwi",
    "rr55": "clrlslwi",
    "rr555": "rlwinm rlwimi",
    "rrr55": "rlwnm",
}
_PLAIN = {
    "": "nop trap sc sync isync lwsync eieio blr blrl bctr bctrl bdnzlr bdzlr",
    "r": "mflr mtlr mfctr mtctr mfxer mtxer mfcr mtcr mftb mftbu mfmsr mtmsr",
    "rs": "li",
    "re": "lis",
    "rrs": "addi mulli subfic",
    "rre": "addis",
    "rrn": "subi subis",
    "rru": "ori oris xori xoris andi. andis.",
    "rm": "la lbz lbzu lhz lhzu lha lhau lwz lwzu lmw stb stbu sth sthu stw stwu stmw",
    "rrr": "lbzx lbzux lhzx lhzux lhax lhaux lwzx lwzux stbx stbux sthx sthux stwx stwux"
    " lhbrx lwbrx sthbrx stwbrx lwarx stwcx.",
    "rrrb": "isel",
    "Crr": "cmpw cmplw",
    "Crs": "cmpwi",
    "Cre": "cmplwi",
    "c0rr": "cmp cmpl",
    "c0rs": "cmpi",
    "c0ru": "cmpli",
    "bbb": "crand crandc cror crorc crxor crnand crnor creqv",
    "bb": "crnot crmove",
    "b": "crset crclr",
    "cc": "mcrf",
    "8r": "mtcrf",
    "fr": "mtocrf",
    "rf": "mfocrf",
    "r9": "mfspr",
    "9r": "mtspr",
    "5rr": "tw",
    "5rs": "twi",
    "L": "b bl",
    "l": "bdnz bdz bdnzl bdzl",
    "bl": "bt bf bdnzt bdnzf bdzt bdzf",
    "obl": "bc bcl",
    "ob": "bclr bclrl",
    "Ob": "bcctr bcctrl",
}

OVERFLOW_ENABLE = 0x400
OVERFLOW_FORMS = {
    f"{name}o{record}": name + record
    for names in _WITH_OVERFLOW.values()
    for name in names.split()
    for record in ("", ".")
}
"""Keystone lacks these. Each is the instruction that it maps to, with one more bit set."""

SELECTIONS = {"isellt": 0, "iselgt": 1, "iseleq": 2}
"""`isel` on these bits."""

FORMS = {name: form for form, names in _PLAIN.items() for name in names.split()}
FORMS |= {
    name + record: form
    for form, names in (*_WITH_OVERFLOW.items(), *_WITH_RECORD.items())
    for name in names.split()
    for record in ("", ".")
}
FORMS |= dict.fromkeys(SELECTIONS, "rrr")
FORMS |= {name: FORMS[plain] for name, plain in OVERFLOW_FORMS.items()}
FORMS |= {f"b{condition}{link}": "Cl" for condition in _CONDITIONS for link in ("", "l")}
FORMS |= {f"b{condition}{to}": "C" for condition in _CONDITIONS for to in ("lr", "lrl", "ctr", "ctrl")}
FORMS |= {f"b{truth}{to}": "b" for truth in "tf" for to in ("lr", "ctr")}
FORMS |= {f"tw{condition}{i}": form for condition in _TRAPS for i, form in (("", "rr"), ("i", "rs"))}
