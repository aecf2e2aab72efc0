import csv

import pytest

from ewars.app.init.elements import proposal
from ewars.dhis2.metadata import Named


def proposed(*names):
    found = proposal([Named(id=str(at), name=name) for at, name in enumerate(names)])
    assert len(found) == len(names)
    return {one.pair.partition("=")[0]: one.name for one in found if not one.left_out}


@pytest.mark.parametrize(
    ("names", "taken"),
    [
        (
            ["WEP: Cholera - confirmed", "WEP: Cholera - suspected", "WEP: Cholera - deaths", "WEP: Snake bite cases"],
            {"cholera": 1, "cholera deaths": 2, "snake bite": 3},
        ),
        (["Cas suspects de rougeole", "Décès de rougeole", "Décès maternels"], {"rougeole": 0, "rougeole deaths": 1}),
        (["Cholera - cases", "Cholera - deaths", "Cholera - case fatality rate"], {"cholera": 0, "cholera deaths": 1}),
        (["Acute Flacid Paralysis (AFP)", "Total cases"], {"acute flaccid paralysis": 0}),
        (
            ["Hepatitis A cases", "Hepatitis E cases", "COVID-19 cases"],
            {"hepatitis a": 0, "hepatitis e": 1, "covid 19": 2},
        ),
        (["Malaria cases <5", "Malaria cases 5+", "Malaria deaths", "Malaria tested", "Malaria RDT positive"], {}),
        (["Measles cases", "Measles new cases", "Measles cumulative cases", "Meningitis (NmA)"], {}),
    ],
)
def test_only_a_diseases_whole_count_is_proposed(names, taken):
    assert proposed(*names) == {disease: names[at] for disease, at in taken.items()}


@pytest.mark.parametrize(("form", "more"), [("m9yPuQEqxmS", set()), ("ZyZmZTUwctj", {"measles", "rubella"})])
def test_whos_forms_give_every_disease_with_its_deaths(shared, form, more):
    with (shared / "data/dhis2/idsr_forms.csv").open(encoding="utf-8") as file:
        names = [row["element"] for row in csv.DictReader(file) if row["form_id"] == form]
    found = proposed(*names)
    suspected = {key: name for key, name in found.items() if "(Suspected cases)" in name}
    assert set(suspected.values()) == {name for name in names if "(Suspected cases)" in name}
    for key, name in suspected.items():
        assert found.pop(f"{key} deaths").split() == name.replace("Suspected cases", "Deaths").split()
    assert len(suspected) == 15 and found.keys() - suspected.keys() == more
