"""The list of equivalent mutants still fits the source. `make mutants` runs them."""

from verify.mutation.catalogue import PACKAGE, ROOT, TARGETS, equivalents, on_one_line


def test_each_entry_names_a_line_that_exists_and_gives_a_reason():
    sources = {file: on_one_line((ROOT / PACKAGE / file).read_text("utf-8")) for file in TARGETS}
    for change, reason in equivalents().items():
        assert change.before in sources[change.file], change
        assert change.after != change.before
        assert reason.strip()
