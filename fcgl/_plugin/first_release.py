"""The names of the first release. This file is never edited.

A name of fcgl's own that is not listed here came later, so a program may have used the word before
it. Such a name therefore gives way to the user's or a plugin's.
"""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


MODELS = _words(
    "bend_bar center_crack centre_crack compact_tension constant corner_crack crack_population "
    "custom edge_crack endo fit forman formula hartman_schijve history hold hole_crack "
    "infinite_plate inspection ishihara k_control kikukawa mcevily monte_carlo nasgro paris "
    "pipe_crack ramp rates records round_bar sequence solve spectrum spectrum_closure "
    "surface_crack sweep table tabulated walker wei_landes weibull_fit weibull_spectrum wheeler "
    "willenborg wu wu_corrosion"
)
BUILTINS = _words(
    "abs acos asin atan clip close cos exp floor interpolate linspace ln log10 lognormal logspace "
    "max min model normal pi sin sqrt tan uniform weibull where"
)
PROPERTIES = _words(
    "E yield_strength tensile_strength toughness threshold threshold_eff K_iscc temperature"
)

#: The names in each module of the standard library.
LIBRARY = {
    "environments": _words(
        "air vacuum inert water saline seawater seawater_cp850 seawater_cp1100 acid hydrogen"
    ),
    "materials/a5083": _words("A5083_O"),
    "materials/aa2024": _words("AA2024_T3"),
    "materials/aluminium": _words(
        "AA2014_T6_sheet AA2024_T3_sheet AA7075_T651_plate AA7475_T7351_plate AA7050_T7451"
    ),
    "materials/bs7910": _words("bs7910_mean bs7910_upper bs7910_mean_welded bs7910_upper_welded"),
    "materials/mild_steel": _words(
        "mild_steel endo_linear endo_delayed endo_delay_after_long_block endo_delay"
    ),
    "materials/q2n": _words(
        "Q2N q2n_paris q2n_near_threshold q2n_seawater_0_01Hz q2n_seawater_0_1Hz q2n_seawater_1Hz "
        "q2n_seawater_10Hz q2n_air_life q2n_crack_count"
    ),
    "materials/s35c": _words("S35C"),
    "materials/ss41": _words("SS41"),
    "spectra/endo": _words(
        "endo_level endo_constant endo_low_high endo_high_low endo_blocks endo_rising "
        "endo_falling endo_triangular"
    ),
}

#: The fields of a scenario and of each law, which are what a study's keys could start with.
FIELDS = {
    "scenario": _words("crack environment geometry interaction law load material method until"),
    "endo": _words(
        "C m1 m2 propagation_limit tensile_strength initiation_C m3 initiation_limit stress_ref "
        "notch final_length delay wedge_depth wedge_factor surge_stress recovery "
        "fitted_amplitudes"
    ),
    "forman": _words("C n K_ref toughness compression"),
    "formula": _words("rate"),
    "hartman_schijve": _words("D p K_ref A dKthr compression"),
    "ishihara": _words(
        "zeta eta delta epsilon k3 tau xi k4 area C3 C4 C1 C2 N_c stress_ref length_ref "
        "critical_length toughness yield_strength aspect M_B probability extreme "
        "fitted_amplitudes"
    ),
    "kikukawa": _words("C m K_ref opening threshold_eff rule yield_strength zone_factor"),
    "mcevily": _words("A yield_strength E threshold toughness film barrier compression"),
    "nasgro": _words(
        "C n p q K_ref toughness threshold dK1 Cth_plus Cth_minus a0 constraint stress_to_flow"
    ),
    "paris": _words("C m K_ref threshold compression"),
    "table": _words(
        "dK rate R dK_at_R rate_at_R file sheet K_ref rate_ref below above compression"
    ),
    "walker": _words("gamma compression C m K_ref threshold"),
    "wei_landes": _words("inert velocity K_iscc combine"),
    "wu": _words(
        "C_msc m_msc C_psc m_psc fatigue_limit_range transition threshold Y transition_law "
        "tensile_strength r_ref fitted_ranges"
    ),
    "wu_corrosion": _words(
        "pit_A pit_B pit_size sn_C sn_m stress_ref C m frequency_exponent f_ref fitted_frequency "
        "tensile_strength r_ref fitted_ranges"
    ),
}

#: The members of each base class. A subclass may use any other name as it likes.
HOOKS = {
    "Law": _words(
        "cautions check detail_units details fails initiated_crack initiation instead kind kinks "
        "memory rate remember starts_from_nothing sustained takes_crack takes_geometry tallies "
        "validate"
    ),
    "Interaction": _words("cautions check kind memory rate remember validate"),
    "Geometry": _words(
        "crack_range holds kind kinks level_unit net_stress other_sizes sizes unit_K validate"
    ),
    "Load": _words("kind pattern validate"),
    "Analysis": _words("kind run validate"),
    "Data": _words("kind rates validate"),
}

#: For a field that does not say `sets_unit`: its rank in the search for units, from the lowest up.
UNIT_RANKS = {"crack": 0, "until": 1, "scenario": 2, "vary": 2, "load": 3, "law": 9, "laws": 9}
USUAL_UNIT_RANK = 5
SETS_NO_UNIT = _words("dwell C rate")


def is_later_library_name(module: str | None, name: str) -> bool:
    """`module` is a path in the standard library, or None for any other file."""
    return module is not None and name not in LIBRARY.get(module, ())
