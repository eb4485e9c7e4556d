"""Adds to an entrant's files the functions through which the driver calls it."""

from contest.building.dialect import plain_text
from contest.field.definitions import defining_unit, is_cplusplus
from contest.field.entrants import SourceEntrant

# Calling a function from its own file makes any return type work, such as bool or char, and in C++
# any linkage. The driver finds C's optional functions by their own names.
_REQUIRED = {
    "init_sat": "void contest_init_sat(void) { init_sat(); }",
    "sat": "int contest_sat(char *contest_formula) { return sat(contest_formula) != 0; }",
}
_OPTIONAL = {
    "sat_value": "int contest_sat_value(int variable) { return sat_value(variable); }",
    "sat_steps": "long contest_sat_steps(void) { return sat_steps(); }",
    "sat_max_variables": "int contest_sat_max_variables(void) { return sat_max_variables(); }",
    "sat_gave_up": "int contest_sat_gave_up(void) { return sat_gave_up(); }",
    "sat_proof": "void contest_sat_proof(FILE *proof) { sat_proof(proof); }",
}


def translation_units(entrant: SourceEntrant) -> dict[str, bytes]:
    units = list(entrant.units)
    endings = {unit: ['\n#line 1 "<contest>"'] for unit in units}
    for function, caller in (_REQUIRED | _OPTIONAL).items():
        is_one_c_file = len(units) == 1 and not is_cplusplus(units[0])
        found = None if is_one_c_file else defining_unit(entrant.files, units, function)
        unit = found or units[0]
        if function in _REQUIRED or (found and is_cplusplus(unit)):
            endings[unit].append('extern "C" ' * is_cplusplus(unit) + caller)
    texts = {}
    for number, unit in enumerate(units):
        # Several files may each have a leftover main().
        start = f"#define main contest_main_{number}\n#line 1\n" * (number > 0)
        end = "\n".join([*endings[unit], ""])
        texts[unit] = start.encode() + plain_text(entrant.files[unit]) + end.encode()
    return texts
