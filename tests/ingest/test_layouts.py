"""Every kind of layout gives the same table as a clean file."""

from datetime import date, datetime

import numpy as np
import pytest

from ewars.core.errors import InputError
from tests.support.tables import CLEAN, finding, values, warnings


def long(header, form, separator=","):
    rows = [
        form.format(d=d, y=y, w=w, n=n, monday=date.fromisocalendar(y, w, 1), sunday=date.fromisocalendar(y, w, 7))
        for (d, y, w), n in CLEAN.items()
    ]
    return "\n".join([header, *rows]).replace("|", separator) + "\n"


PLAIN = long("district|year|week|cases", "{d}|{y}|{w}|{n}")
LAYOUTS = {
    "clean": PLAIN,
    "the guide's": long("year|district|week|weekly_hospitalized_cases", "{y}|{d}|{w}|{n}"),
    "Spanish": long("AÑO|Semana Epidemiológica|MUNICIPIO|Nº de casos", "{y}|{w}|{d}|{n}", ";"),
    "Portuguese": long("Ano|SE|Município de residência|Casos prováveis", "{y}|{w}|{d}|{n}", ";"),
    "French": long("Année|Semaine épi|District sanitaire|Nombre de cas", "{y}|S{w:02}|{d}|{n}", "\t"),
    "German": long("Meldejahr|Meldewoche|Landkreis|Anzahl Fälle", "{y}|KW {w}|{d}|{n}", "|"),
    "camel case": long("DistrictName|EpiYear|EpiWeek|CaseCount", "{d}|{y}|{w}|{n}"),
    "floats": long("district|year|week|cases", "{d}|{y}.0|{w}.0|{n}.0"),
    "spaces": long(" district | year | week | cases ", ' "{d}"| {y} | {w} |\xa0{n} '),
    "index column": long("|district|year|week|cases", "{n}{w}|{d}|{y}|{w}|{n}"),
    "unknown headings": long("Wilaya|Kipindi|cases", "{d}|{y}-W{w:02}|{n}"),
    "titles and notes": "Ministry of Health\nYear:,2023\nPrepared by:,Unit 4\n\n"
    + PLAIN.replace("\nRío", "\n\n,,,\nRío", 1)
    + "\nSource: the districts, by telephone, 2023\n* provisional\n",
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "trailing separators": PLAIN.replace("\n", ",,\r\n"),
    "old Mac lines": PLAIN.replace("\n", "\r"),
    "units under the header": PLAIN.replace("cases\n", "cases\n,,,(n)\n"),
    "bare units": PLAIN.replace("cases\n", "cases\n-,-,-,persons\n"),
    "HXL tags": PLAIN.replace("cases\n", "cases\n#adm2,#date+year,#date+week,#affected\n"),
    "header in two lines": PLAIN.replace(
        "district,year,week,cases", "District,Epi,Epi,Number of\nname,year,week,cases"
    ),
    "header again": PLAIN.replace("\nRío", "\ndistrict,year,week,cases\nRío", 1),
    "running total": long("district|year|week|cases|cumulative cases", "{d}|{y}|{w}|{n}|9{w}000"),
    "total as the count": long("district|year|week|Total", "{d}|{y}|{w}|{n}"),
    "week and dates": long("district|week|start|end|cases", "{d}|{w}|{monday}|{sunday}|{n}"),
    "week start": long("district|week_start|cases", "{d}|{monday:%d/%m/%Y}|{n}"),
    "week ending": long("district|Week ending|cases", "{d}|{sunday:%m/%d/%y}|{n}"),
    "timestamps": long("district|date|cases", "{d}|{monday}T00:00:00Z|{n}"),
    "Portuguese date": long("municipio|data|casos", "{d}|{monday:%d.%m.%Y}|{n}"),
    "CHAP ranges": long("time_period|location|disease_cases", "{monday}/{sunday}|{d}|{n}"),
    "DHIS2 analytics": long("Data|Period|Organisation unit|Value", "fbfJHSPpUQD|{y}W{w}|{d}|{n}.0"),
    "DHIS2 names": long("Data|Period|Organisation unit|Value", "Dengue cases|Week {w} {monday} - {sunday}|{d}|{n}"),
    "DHIS2 table": long(
        "periodid|periodname|periodcode|perioddescription|orgunitlevel1|organisationunitid|organisationunitname"
        "|organisationunitcode|organisationunitdescription|IDSR Dengue",
        "{y}W{w}|W{w} {y}|{y}W{w}||Land|id{d}|{d}|OU{d}||{n}",
    ),
    "merged labels": "district,year,week,cases\nNorth,2023,1,40\n,,2,0\n,,3,1245\nRío Sur,2023,1,7\n,,2,12\n,,3,9\n",
    "subtotals": "district,year,week,cases\nNorth,2023,1,40\nNorth,2023,2,0\nNorth,2023,3,1245\nNorth Total,,,1285\n"
    "Río Sur,2023,1,7\nRío Sur,2023,2,12\nRío Sur,2023,3,9\nRío Sur,2023,Total,28\nGrand Total,,,1313\n",
    "weekly totals": PLAIN + "TOTAL,2023,1,47\nTOTAL,2023,2,12\nTOTAL,2023,3,1254\n",
    "weeks across": "district,year,1,2,3\nNorth,2023,40,0,1245\nRío Sur,2023,7,12,9\n",
    "named weeks across": "Place,2023-W01,2023-W02,2023-W03,Total\nNorth,40,0,1245,1285\nRío Sur,7,12,9,28\n",
    "numbered weeks across": ",202301,202302,202303\nNorth,40,0,1245\nRío Sur,7,12,9\n",
    "dates across": "district,02/01/2023,09/01/2023,16/01/2023\nNorth,40,0,1245\nRío Sur,7,12,9\n",
    "weeks inside headings": "district,year,cases_w1,cases_w2,cases_w3\nNorth,2023,40,0,1245\nRío Sur,2023,7,12,9\n",
    "year over weeks": "District,2023,,\n,W1,W2,W3\nNorth,40,0,1245\nRío Sur,7,12,9\n",
    "word over weeks": "Dengue 2023\nNo.,District,Epi week,,,Total\n,,1,2,3,\n"
    "1,North,40,0,1245,1285\n2,Río Sur,7,12,9,28\n",
    "Excel pivot": "Year:,2023\n\nSum of cases,Column Labels\nRow Labels,1,2,3,Grand Total\nNorth,40,0,1245,1285\n"
    "Río Sur,7,12,9,28\nGrand Total,47,12,1254,1313\n",
    "pandas pivot": "year,2023,2023,2023\nweek,1,2,3\ndistrict,,,\nNorth,40,0,1245\nRío Sur,7,12,9\n",
    "measures under weeks": "District,2023-W01,,2023-W02,,2023-W03,\n,Cases,Deaths,Cases,Deaths,Cases,Deaths\n"
    "North,40,1,0,0,1245,2\nRío Sur,7,0,12,0,9,0\n",
    "districts across": "year,week,North,Río Sur,Total\n2023,1,40,7,47\n2023,2,0,12,12\n2023,3,1245,9,1254\n",
    "districts under regions": "Year,Week,Highlands,Coast\n,,North,Río Sur\n2023,1,40,7\n2023,2,0,12\n2023,3,1245,9\n",
    "measures under districts": ",North,,Río Sur,\nWeek,Cases,Deaths,Cases,Deaths\n"
    "2023W1,40,1,7,0\n2023W2,0,0,12,0\n2023W3,1245,2,9,0\n",
    "years across": "district,week,2022,2023\nNorth,1,,40\nNorth,2,,0\nNorth,3,,1245\n"
    "Río Sur,1,,7\nRío Sur,2,,12\nRío Sur,3,,9\n",
    "SurvStat on its side": '"Kreis"\t"Meldejahr und -woche"\n""\t"2023-KW01"\t"2023-KW02"\t"2023-KW03"\n'
    '"North"\t"40"\t"0"\t"1245"\n"Río Sur"\t"7"\t"12"\t"9"\n',
    "TabNet on its side": "Casos por Semana epidem. notificação e Município\nPeríodo:2023\n"
    '"Semana epidem. notificação";'
    '"North";"Río Sur";"Total"\n"Semana 01";40;7;47\n"Semana 02";-;12;12\n"Semana 03";1245;9;1254\n'
    '"Total";1285;28;1313\n&\n Fonte: SINAN\n',
    "sexes across": "district,year,week,Male,Female,Total\nNorth,2023,1,30,10,40\nNorth,2023,2,0,0,0\n"
    "North,2023,3,1000,245,1245\nRío Sur,2023,1,3,4,7\nRío Sur,2023,2,6,6,12\nRío Sur,2023,3,9,0,9\n",
    "ages across": long("district|year|week|Cases <5 years|Cases 5-14|Cases 15+", "{d}|{y}|{w}|0|{n}|0"),
    "two breakdowns": long("district|year|week|Male|Female|0-14|15+", "{d}|{y}|{w}|{n}|0|0|{n}"),
    "sexes down": long("district|year|week|sex|cases", "{d}|{y}|{w}|F|{n}\n{d}|{y}|{w}|M|0\n{d}|{y}|{w}|Both|{n}"),
    "diseases across": long("district|year|week|Malaria|Dengue fever|Cholera", "{d}|{y}|{w}|3|{n}|0"),
    "measures under diseases": long(
        "District|Year|Week|Malaria||Dengue|\n|||Cases|Deaths|Cases|Deaths", "{d}|{y}|{w}|3|1|{n}|0"
    ),
    "stacked by district": "District: North\nweek,cases\n2023-W01,40\n2023-W02,0\n2023-W03,1245\n\n"
    "District: Río Sur\nweek,cases\n2023-W01,7\n2023-W02,12\n2023-W03,9\n",
    "stacked by week": "Week 1, 2023\ndistrict;cases\nNorth;40\nRío Sur;7\n\nWeek 2, 2023\ndistrict;cases\nNorth;0\n"
    "Río Sur;12\n\nWeek 3, 2023\ndistrict;cases\nNorth;1245\nRío Sur;9\n",
    "regions as headings": "District,2023W1,2023W2,2023W3\nHIGHLANDS\nNorth,40,0,1245\nCOAST\nRío Sur,7,12,9\n",
    "years as headings": "District,W1,W2,W3\n2023\nNorth,40,0,1245\nRío Sur,7,12,9\n",
    "averages": "Week,North,Río Sur,Mean\n2023W1,40,7,23.5\n2023W2,0,12,6\n2023W3,1245,9,627\nAverage,428.3,9.3,\n",
    "dates under weeks": "Dengue 2023\nDistrict,W1,W2,W3\n,02/01/2023,09/01/2023,16/01/2023\nNorth,40,0,1245\n"
    "Río Sur,7,12,9\n",
    "C and D": long("District|Week|Malaria||Dengue|\n||C|D|C|D", "{d}|{y}W{w}|3|1|{n}|0"),
    "TabNet's regions": "Período:2023\nRegião/UF de notificação;Semana 01;Semana 02;Semana 03\nRegião Norte;40;-;1245\n"
    ".. North;40;-;1245\nRegião Sul;7;12;9\n.. Río Sur;7;12;9\nTotal;47;12;1254\n",
    "a sheet per district": {
        "Read me": [["Filled in by the districts."]],
        **{d: [["Year", "Week", "Cases"], *([y, w, n] for (o, y, w), n in CLEAN.items() if o == d)] for d, *_ in CLEAN},
    },
    "a sheet per week": {
        f"Week {week}": [
            ["Weekly report 2023"],
            ["District", "Cases"],
            *([d, n] for (d, _, w), n in CLEAN.items() if w == week),
        ]
        for week in (1, 2, 3)
    },
    "a sheet per disease": {
        "Malaria": [["District", "2023W1", "2023W2"], ["North", 1, 2]],
        "Dengue": [["District", "2023W1", "2023W2", "2023W3"], ["North", 40, 0, 1245], ["Río Sur", 7, 12, 9]],
    },
    "away from the corner": {
        "x": [[], [None, None, "Report"], [], [None, "District", "Date", "Cases"]]
        + [[None, d, datetime.fromisocalendar(y, w, 1), n] for (d, y, w), n in CLEAN.items()]
    },
    "Excel's day numbers": {
        "x": [["District", "Date", "Cases"], *([d, 44921 + 7 * w, n] for (d, _, w), n in CLEAN.items())]
    },
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_gives_the_clean_table(read, name):
    table = read(LAYOUTS[name])
    assert values(table) == CLEAN
    assert set(table.districts) == {"North", "Río Sur"}
    assert warnings(table) <= {"no-table"}


@pytest.mark.parametrize(
    "form",
    [
        "{y}{w:02}",
        "{y}-W{w:02}",
        "{y}W{w}",
        "{y}-KW{w:02}",
        "{y}-{w:02}",
        "{w:02}/{y}",
        "Semana {w:02}/{y}",
        "SE {w} de {y}",
        "{y}-W{w:02}-1",
        "{monday:%Y%m%d}",
        "{monday:%d-%b-%y}",
        "{monday:%B %d %Y}",
        "{monday.day} de enero de {y}",
        "{monday:%d/%m/%Y} - {sunday:%d/%m/%Y}",
        "{monday:%d}-{sunday:%d %b %Y}",
        "{monday:%b %d} to {sunday:%b %d %Y}",
    ],
)
def test_ways_to_write_a_week(read, form):
    table = read(long("district|week|cases", "{d}|" + form + "|{n}"))
    assert values(table) == CLEAN
    assert not warnings(table)


def test_sunday_weeks_are_those_of_the_mmwr_calendar(read):
    text = long("location|period|cases", "{d}|{y}SunW{w}|{n}")
    assert values(read(text, settings="calendar: mmwr")) == CLEAN
    assert "calendar:" in str(finding(read(text), "week-dates"))


def test_diseases_across_keep_their_counts_as_their_names_change(read):
    sheets = {
        "2022": [
            ["Week", "Dengue Fever", "Dengue Haemorrhagic Fever", "Hepatitis B", "Acute hepatitis B"],
            [52, 5, 1, 9, 2],
        ],
        "2023": [["Week", "DENGUE ", "DHF", "Hepatitis B", "Acute hepatitis B"], [1, 6, 0, 8, 3]],
    }
    table = read(sheets, "district: Isle", "diseases: {dengue: {method: none}}")
    assert {key: panel.cases.tolist() for key, panel in table.panels.items()} == {
        "dengue": [[5, 6]],
        "Dengue Haemorrhagic Fever": [[1, 0]],
        "Hepatitis B": [[9, 8]],
        "Acute hepatitis B": [[2, 3]],
    }


def test_diseases_match_the_settings_by_name_and_alias(read):
    text = "disease,district,week,cases\nSARAMPIÓN,A,202301,1\nPapera,A,202301,2\nHepatitis A,A,202301,3\n"
    settings = "diseases:\n  a: {name: Sarampion}\n  b: {aliases: papera}\n  hepatitis_a: {method: none}"
    assert {key: panel.cases.item() for key, panel in read(text, "", settings).panels.items()} == {
        "a": 1,
        "b": 2,
        "hepatitis_a": 3,
    }


def test_dhis2_data_values_are_summed_over_categories_without_deleted_rows(read):
    text = (
        "dataelement,period,orgunit,categoryOptionCombo,attroptcombo,value,storedby,lastupdated,comment,followup,deleted\n"
        "de1,2023W1,ou1,under5,default,2,ana,2023-01-09T10:00:00.000+0000,,false,\n"
        "de1,2023W1,ou1,over5,default,2,ana,2023-01-09T10:00:00.000+0000,,false,\n"
        "de1,2023W2,ou1,over5,default,7,ana,2023-01-19T10:00:00.000+0000,,false,true\n"
        "de1,2023W3,ou1,over5,default,1,ana,2023-01-29T10:00:00.000+0000,,false,false\n"
    )
    assert values(read(text)) == {("ou1", 2023, 1): 4, ("ou1", 2023, 3): 1}
    assert values(read(text, "disease: dengue, absent: zero"))["ou1", 2023, 2] == 0


def test_one_column_may_name_diseases_population_and_weather(read):
    text = (
        "Data,Period,Organisation unit,Value\nMalaria cases,2023W1,A,5\nPopulation,2023,A,900\nRainfall,2023W1,A,2.5\n"
    )
    table = read(text, "", "diseases: {malaria: {method: none}}")
    assert [values(table, name) for name in ("cases", "population", "Rainfall")] == [
        {("A", 2023, 1): value} for value in (5, 900, 2.5)
    ]


def test_districts_named_like_known_words_stay_districts(read):
    names = ["Regen County", "Marburg", "Male", "Porto Nacional", "Totalán", "Rain", "NA"]
    table = read(f"Week\tCounty\n\t{chr(9).join(names)}\n2023W1\t1\t2\t4\t8\t16\t32\t64\n")
    assert table.districts == tuple(names)
    assert np.nansum(table.panels["dengue"].cases) == 127


def test_initials_across_are_states_and_not_weeks_or_ids(read):
    assert read("Semana epidem. notificação;SE;PE;ID;NO;CO\n2023W1;1;2;4;8;16\n").districts == (
        "SE",
        "PE",
        "ID",
        "NO",
        "CO",
    )


def test_a_date_shows_the_year_of_a_week_at_the_turn_of_the_year(read):
    table = read("district,year,week,date,cases\nA,2024,52,2024-12-23,1\nA,2024,1,2024-12-30,2\n")
    assert (values(table), warnings(table)) == ({("A", 2024, 52): 1, ("A", 2025, 1): 2}, {"turn-of-year"})


def test_numbered_districts_across_are_not_weeks(read):
    assert values(read("year,week,3,4,5\n2023,9,1,0,2\n")) == {("3", 2023, 9): 1, ("4", 2023, 9): 0, ("5", 2023, 9): 2}


def test_columns_and_rows_can_be_named_and_chosen(read):
    text = "eneo,mwaka,wiki,wagonjwa,mvua,hali\nA,2023,1,4,2.5,confirmed\nA,2023,1,9,2.5,discarded\n"
    columns = "{district: eneo, year: mwaka, week: wiki, cases: wagonjwa, rainfall: mvua}"
    table = read(text, f"disease: dengue, columns: {columns}, where: {{hali: Confirmed}}")
    assert (values(table), values(table, "rainfall")) == ({("A", 2023, 1): 4}, {("A", 2023, 1): 2.5})


REFUSED = {
    "two kinds of cases": ("district,week,suspected cases,confirmed cases\nA,202301,5,2\n", "columns: {cases"),
    "an unknown count": ("district,week,wagonjwa\nA,202301,5\n", "columns: {cases"),
    "an unknown count by report week": (
        "district,week of report,wagonjwa\nA,2023W1,5\nA,2023W2,1\n",
        "columns: {cases",
    ),
    "two facilities": ("district,facility,week,cases\nA,F1,2023W1,1\nA,F2,2023W1,1\n", "`facility` tells"),
    "no count": ("district,year,week\nA,2023,1\nA,2023,2\n", "rows: cases"),
    "no year": ("district,week,cases\nA,1,5\n", "year:"),
    "several years in the title": ("Período:2022-2023\nMunicípio;Semana 01;Semana 02\nA;1;2\n", "year:"),
    "no district": ("year,week,cases\n2023,1,5\n", "district:"),
    "no week": ("district,year,cases\nA,2023,5\n", "columns: {week"),
    "no header": ("A,2023,1,5\nA,2023,2,6\nA,2023,3,6\n", "header"),
    "only a header": ("district,year,week,cases\n", "no rows"),
    "months": ("district,year,month,cases\nA,2023,1,5\n", "by month"),
    "months across": ("district,year,Jan,Feb,Mar\nA,2023,1,5,2\n", "by month"),
    "DHIS2 months": ("period,orgunit,value\n202301,A,5\n202302,A,5\n", "by month"),
    "fortnights": ("period,orgunit,value\n2023BiW1,A,5\n", "fortnight"),
    "monthly dates": ("date,district,cases\n2023-01-01,A,5\n2023-02-01,A,5\n2023-03-01,A,5\n", "by month"),
    "a season without years": ("Dengue 2023\ndistrict,W51,W52,W1,W2\nA,1,2,3,4\n", "new year"),
    "rates": ("district,2023W1,2023W2,2023W3\nA,1.52,0.25,3.75\n", "not whole"),
    "either order": ("district,date,cases\nA,02/01/2023,5\nA,09/01/2023,5\n", "date_order"),
    "both orders": ("district,date,cases\nA,16/01/2023,5\nA,01/23/2023,5\n", "date_order"),
    "a garbled week": ("district,year,week,cases\nA,2023,1,5\nA,2023,2o,5\n", "row 3: `2o` is not a week"),
    "week 54": ("district,year,week,cases\nA,2023,54,5\n", "row 2: `54` is not a week"),
    "a garbled year": ("district,year,week,cases\nA,2023,1,5\nA,223,2,5\n", "row 3: `223` is not a year"),
    "an unquoted comma": ("district,year,week,cases\nA,2023,1,1,245\n", "row 2 has more cells"),
    "an open quote": ('district,year,week,cases\n"A,2023,1,1\nB,2023,1,1\nC,2023,1,1\n', "row 2: a quotation mark"),
    "tables side by side": ("district,week,cases,,district,week,cases\nA,202301,1,,B,202302,2\n", "side by side"),
    "another disease": ("disease,district,week,cases\nmalaria,A,202301,1\n", "`malaria`"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_be_known_is_refused_with_the_remedy(read, name):
    content, remedy = REFUSED[name]
    with pytest.raises(InputError) as refusal:
        read(content)
    assert "counts.csv" in str(refusal.value)
    assert remedy in str(refusal.value)
