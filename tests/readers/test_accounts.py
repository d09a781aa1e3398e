"""Registers, loan books and packing lists, with the rows and notation that such tables have."""

from fractions import Fraction

import pytest

from fptas import InputError
from tests.readers.samples import table

A, B, C, D = "Ann,4000", "Ben,2500", "Eva,2000", "Dan,1500"


@pytest.mark.parametrize(
    "rows",
    [
        [A, B, C, D, "Totalt,10000"],
        [A, B, C, D, "합계,10000"],
        ["Total,10000", A, B, C, D],
        [A, B, "Sub-total,6500", C, D, "Sub-total,3500"],
        [A, B, "Zwischensumme,6500", C, D, "Zwischensumme,3500", "Gesamtsumme,10000"],
        ["Total founders,6500", A, B, "Total staff,3500", C, D],
        [A, "Subtotal,4000", B, C, D, "Subtotal,6000", "Total,"],
        [",shares", A, B, C, D],
        [",'000", A, B, C, D],
        [",-", A, B, C, D],
        ["(name),(thousands)", A, B, C, D],
    ],
)
def test_rows_that_are_no_items_are_skipped(read, rows):
    reading = read(table("Holder,Shares", *rows), names=True)
    assert reading.weights == [4000, 2500, 2000, 1500]
    assert reading.names == ("Ann", "Ben", "Eva", "Dan")


@pytest.mark.parametrize(
    ("rows", "flag"),
    [
        ([A, B, ",6500", C, D, ",3500"], "--skip 4,7"),
        ([A, B, "Subtotal,6500", C, D], "--skip 4"),
        (["Total shares outstanding,10000", A, B, C, D], "--skip 2"),
        ([A, B, C, D, "Total,12000"], "--skip 6"),
        ([A, B, C, D, "Majority,5001"], "--skip 6"),
        ([A, B, C, D, "Total,10000", "Average,2500"], "--skip 7"),
    ],
)
def test_a_row_that_may_be_no_item_is_asked_about(read, rows, flag):
    text = table("Holder,Shares", *rows)
    with pytest.raises(InputError, match=flag):
        read(text)
    assert read(text, skip=flag.split()[1]).weights == [4000, 2500, 2000, 1500]


@pytest.mark.parametrize(
    "rows",
    [
        [A, B, C, D, "Cyfanswm,10000"],
        [A, B, "Cyfanswm,6500", C, D, "Is-gyfanswm,3500"],
        [A, B, "Cyfanswm,6500", C, D],
        ["Cyfanswm,6500", A, B, "Staff,3500", C, D],
        [A, B, C, D, "Cyfanswm,10000", "Votes needed,5001"],
    ],
)
def test_a_sum_under_an_unknown_name_gets_a_warning(read, rows):
    reading = read(table("Holder,Shares", *rows))
    assert len(reading.weights) == len(rows)
    assert any("Cyfanswm" in note and "--skip" in note for note in reading.notes)


def test_a_heading_or_a_footnote_among_the_rows(read):
    for rows in (["Founders,", A, B], [A, B, "* as at 31 March 2024"]):
        text = table("Holder,Shares", *rows)
        with pytest.raises(InputError, match="--blanks skip"):
            read(text)
        assert read(text, blanks="skip").weights == [4000, 2500]


def test_quantities_below_the_first_rows_are_seen(read):
    with pytest.raises(InputError, match="--bound-column qty"):
        read(table("item,weight,qty", *["a,7,1"] * 120, "b,3,5"))


def test_a_total_may_be_rounded(read):
    shares = table("Holder,Stake", "a,33.3%", "b,33.3%", "c,33.3%", "Total,{}%")
    assert read(shares.format("100.0")).weights == [Fraction("33.3")] * 3
    with pytest.raises(InputError, match="--skip 5"):
        read(shares.format("100.5"))


@pytest.mark.parametrize("name", ["Cantidad", "Stück", "Pcs", "数量"])
def test_quantities_in_any_language_get_a_warning(read, name):
    text = table(f"item,weight,{name}", "a,3,2", "b,5,6")
    assert any(name in note and "--bound-column" in note for note in read(text).notes)
    assert read(text, bound_column=name).bounds == [2, 6]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((" $1,500.00 ", 1500), (" $-   ", 0), ("$   1,500.00", 1500)),
        *(("(1,500.00)", -1500), ("$(1,500.00)", -1500), ("($1,500.00)", -1500)),
    ],
)
def test_the_notation_of_accounts(read, cell, value):
    assert read(table("Borrower,Exposure", "a,$2.50", f'b,"{cell}"')).weights == [2.5, value]


@pytest.mark.parametrize(
    "rows",
    [
        ["Kunde;Betrag;PD", "a;500.000;0,004", "b;750.000;0,02"],
        ["Kunde;Montant;Probabilité", "a;500 000;0,004", "b;750 000;0,02"],
        ["Name,Start,Exposure,PD", 'a,2021-03-01,"500,000",0.004', 'b,2022-07-15,"750,000",0.02'],
        ["Name,Exposure,PD", "a,500000,4‰", "b,750000,20‰"],
        ["Name,Exposure,PD (per mille)", "a,500000,4", "b,750000,20"],
        ["Name,Exposure,pd_per_1000", "a,500000,4", "b,750000,20"],
        ["Name,Exposure,PD,PD unit", "a,500000,0.4,%", "b,750000,2,%"],
        ["Name,Exposure,PD (bps)", "a,500000,40", "b,750000,200"],
        ["Name,Exposure,PD in Prozent", "a,500000,0.4", "b,750000,2"],
        ["Name,Exposure,PD", ",EUR,%", "a,500000,0.4", "b,750000,2"],
    ],
)
def test_loans(read, rows):
    reading = read(table(*rows), probabilities=True)
    assert reading.weights == [500_000, 750_000]
    assert reading.probabilities == (Fraction("0.004"), Fraction("0.02"))


def test_small_percentages_and_grouped_losses_are_asked_about(read):
    text = table("Name,Exposure,PD %", "a,5,0.4", "b,7,0.2")
    with pytest.raises(InputError, match=r"--probability-scale 100 .*--probability-scale 1 "):
        read(text, probabilities=True)
    assert read(text, probabilities=True, probability_scale=100).probabilities[0] == Fraction(
        1, 250
    )
    with pytest.raises(InputError, match="--decimal comma for 500000"):
        read(table("Kunde\tBetrag\tPD", "a\t500.000\t4%", "b\t750.000\t2%"), probabilities=True)


def test_names_come_from_the_column_that_tells_the_rows_apart(read):
    text = table("Class,Investor,Shares", "A,3M,4", "A,7-Eleven,2", "B,Eva,9", "B,Dan,1")
    assert read(text, names=True).names == ("3M", "7-Eleven", "Eva", "Dan")


def test_json_records_are_a_table(read):
    text = '[{"item": "a", "weight": 1.250, "copies": 2}, {"weight": "1/3", "copies": 1}]'
    reading = read(text)
    assert (reading.weights, reading.bounds) == ([1.25, Fraction(1, 3)], [2, 1])
    assert read(text, column="copies").weights == [2, 1]
    for missing in ('{"weight": null}', "{}"):
        with pytest.raises(InputError, match="line 3"):
            read(f'[{{"weight": 3}}, {missing}, {{"weight": 5}}]')
