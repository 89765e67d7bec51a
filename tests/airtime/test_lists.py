"""Subscribers are read by the same rules as members."""

import pytest

from xlpension import InputError, mobile

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TWO = {"subscriber_id": ["0712345678", "0722000111"], "age": [30, 41], "daily_airtime": [20, 35]}


def three(**last):
    added = {"subscriber_id": "0733000222", "age": 25, "daily_airtime": 10} | last
    return {name: [*TWO.get(name, [None, None]), cell] for name, cell in added.items()}


@pytest.mark.parametrize(
    "subscribers",
    [
        three(Status="Churned"),
        three(**{"Date Closed": "2020-01-31"}),
        three(subscriber_id="Jumla", age=71, daily_airtime=55),
    ],
)
def test_leavers_and_totals_are_left_out(subscribers):
    summary = mobile(subscribers, strict=True).summary()
    assert (summary["left_out"], summary["total_liability"]) == (1, mobile(TWO).summary()["total_liability"])


def test_a_leavers_purchases_go_with_them():
    spending = {"Phone": ["0712345678", "0733000222"], "Date": ["2026-01-05"] * 2, "Amount": [10, 20]}
    assert mobile(three(Status="Closed"), spending=spending).summary()["left_out"] == 2
    kept = mobile(three(Status="Closed"), spending=spending, assumptions={"include_leavers": "yes"})
    assert len(kept.subscriber_id) == 3


@pytest.mark.parametrize(
    "last", [{"subscriber_id": "+254 712 345678"}, {"subscriber_id": "712345678"}, {"Status": "Q"}]
)
def test_an_uncertain_row_is_a_query(last):
    assert mobile(three(**last)).summary()["queries"] == 1
    with pytest.raises(InputError, match="Query on subscribers"):
        mobile(three(**last), strict=True)


def test_headings_sexes_and_currencies():
    worded = dict(zip(("Cell No", "Age in years", "Average daily spend"), TWO.values(), strict=True))
    result = mobile(worded | {"Gender": ["X", "Other"]}, strict=True)
    assert result.summary()["total_liability"] == mobile(TWO).summary()["total_liability"]
    with pytest.raises(InputError, match="one currency"):
        mobile(TWO | {"daily_airtime": ["KES 20", "$35"]})
