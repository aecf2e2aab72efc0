from tests.support.projects import dengue_rows, page_text, read_csv, write_project

SETTINGS = "sources: [{file: counts.csv, disease: dengue}]\ndiseases: {dengue: {method: none}}\n"


def test_the_page_lists_findings_and_the_districts_with_gaps(sources, tmp_path):
    rows = dengue_rows(("Alpha", "<b>Beta", "Gamma"), 2018, 2019, "iso")
    rows.loc[205, "cases"] = -77
    docs = sources(write_project(tmp_path, SETTINGS, rows))
    text = page_text(docs / "quality.md")
    assert "counts.csv, row 207: A count is negative" in text
    assert "<b>Beta 98% 99% ✓ ✓ ✗ ✓" in text
    assert not any(word in text for word in ("77", "Alpha", str(tmp_path)))
    assert read_csv(docs / "data/completeness.csv").query("reported < weeks").to_numpy().tolist() == [
        ["dengue", "<b>Beta", 2019, 52, 51]
    ]


def test_the_page_stays_short_with_many_districts(sources, tmp_path):
    config = write_project(tmp_path, SETTINGS, dengue_rows(("1",), 2019, 2019))
    rows = "".join(f"{code},2019W{1 + code % 3},1\n" for code in range(80))
    (tmp_path / "counts.csv").write_text("district,week,cases\n" + rows)
    page = sources(config) / "quality.md"
    assert page.read_text(encoding="utf-8").count("districts/") == 50
    assert "And 30 more" in page_text(page)


def test_nothing_from_a_row_of_a_line_list_reaches_the_site(sources, tmp_path):
    config = write_project(tmp_path, SETTINGS + "hide_counts_below: 5\n", dengue_rows(("1",), 2019, 2019))
    (tmp_path / "counts.csv").write_text(
        "id,Secret name,onset,report,district,age\nSecret1,Secret A,2019-01-08,2019-01-09,North,83\n"
        "Secret2,Secret B,Secret day,2019-01-09,North,4\nSecret3,Secret C,,2019-01-10,North,4\n"
    )
    docs = sources(config)
    assert not any(b"Secret" in file.read_bytes() for file in docs.rglob("*") if file.is_file())
    text = page_text(docs / "quality.md")
    assert "no date of onset" in text
    assert not any(words in text for words in ("row ", "more like it"))
