"""The properties of materials and environments that have one meaning everywhere."""

# Name: unit, whether zero is allowed, and help.
NUMBERS = {
    "E": ("MPa", False, "Young's modulus."),
    "yield_strength": ("MPa", False, "Yield or proof strength."),
    "tensile_strength": ("MPa", False, "Ultimate tensile strength."),
    "toughness": ("MPa*m^0.5", False, "The Kmax at which the part breaks."),
    "threshold": ("MPa*m^0.5", True, "The ΔK, at R near 0, below which a long crack rests."),
    "threshold_eff": ("MPa*m^0.5", True, "The same for the range over which the crack is open."),
    "K_iscc": ("MPa*m^0.5", True, "The K below which there is no stress corrosion."),
    "temperature": ("K", False, "Temperature."),
}

# What people write for a known property, in lower case and without underscores.
OTHER_NAMES = {
    **dict.fromkeys(("kc", "kic", "k1c", "kcrit", "kmat", "kjc", "fracturetoughness"), "toughness"),
    **dict.fromkeys(("yield", "yieldstress", "sy", "ys", "sigmay"), "yield_strength"),
    **dict.fromkeys(("uts", "ultimatestrength", "tensile"), "tensile_strength"),
    **dict.fromkeys(("dkth", "kth", "deltakth"), "threshold"),
    **dict.fromkeys(("t", "temp"), "temperature"),
    **dict.fromkeys(("modulus", "youngsmodulus"), "E"),
    "law": "laws",
}
