import pytest

import cpshift
from support.build import data

HEAD = "from cpshift import hookimpl\nfrom cpshift.planning import Order\n"
HOOK = "@hookimpl\ndef cpshift_orders():\n    return "


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("1 / 0", r"cannot be loaded: ZeroDivisionError: division by zero \(.*site.py, line 3\)"),
        ("def (", r"cannot be loaded: SyntaxError.*line 3"),
        ("", "implements no hook"),
        (
            "@hookimpl\ndef cpshift_order(): ...",
            "cpshift_order is not a hook; did you mean 'cpshift_orders'",
        ),
        ("def cpshift_orders(): ...", "put @hookimpl above it"),
        (HOOK + "[][0]", "cpshift_orders failed: IndexError"),
        (HOOK + "[Order]", "return a list of classes, each with a `name`"),
        (
            "class Mine(Order):\n    name = 'random'\n" + HOOK + "[Mine]",
            "'random'.* is taken by plugin",
        ),
        ("class Mine:\n    name = 'mine'\n" + HOOK + "[Mine]", "make it a subclass of Order"),
    ],
)
def test_a_faulty_plugin_is_named(tmp_path, source, expected):
    (tmp_path / "site.py").write_text(HEAD + source)
    scenario = cpshift.parse_scenario(data())

    with pytest.raises(cpshift.PluginError, match=f"plugin .*site.py.*{expected}"):
        cpshift.solve(scenario, plugins=[tmp_path / "site.py"])


def test_a_plugin_given_to_one_call_is_gone_in_the_next(tmp_path):
    (tmp_path / "site.py").write_text(
        HEAD + "class Mine(Order):\n    name = 'mine'\n" + HOOK + "[Mine]"
    )

    with_it = {offer.name for offer in cpshift.list_plugins([tmp_path / "site.py"] * 2)}

    assert with_it - {offer.name for offer in cpshift.list_plugins()} == {"mine"}
