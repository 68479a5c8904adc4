"""Each worked example gives its arithmetic beside it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from finance.bill import Account, Beneficiary, billing_years, run_bills
from finance.tariff import Post, Tariff

OFF_PEAK, INTERMEDIATE, PEAK = Post(0.3, 0.5, 0.2), Post(0.3, 0.8, 0.4), Post(0.6, 1.2, 0.6)
GD1 = Tariff((OFF_PEAK,), regime="gd1")
GD2 = Tariff((OFF_PEAK,))  # from 2029 a compensated kWh costs 0.20, against a full price of 0.80
BRANCA = Tariff((OFF_PEAK, INTERMEDIATE, PEAK), "branca", conventional_per_kwh=1.0)


def bills(account, consumed, injected, start="2029-01", **more):
    consumed, injected = (np.array(kwh, dtype=float).reshape(len(consumed), -1, 1) for kwh in (consumed, injected))
    return run_bills(account, billing_years(start, len(consumed)), consumed, injected, **more)


def flat(values):
    return pytest.approx(np.ravel(values), abs=1e-6)


def test_the_minimum_is_a_floor_and_spends_no_credit():
    # (100 - 50) × 0.8 / 0.6 = 66.67 kWh take the bill down to 50 × 0.8.
    (own,) = bills(Account(GD2, 50), [100, 20], [300, 0])
    assert flat(own.total) == [40, 40]
    assert flat(own.compensated_kwh) == [200 / 3, 0]
    assert flat(own.credits_kwh) == [700 / 3, 700 / 3]
    assert flat(own.lines["minimum_top_up"]) == [0, 24]


def test_compensated_energy_bears_no_flag_and_lighting_is_added_to_the_floor():
    tariff = Tariff((OFF_PEAK,), regime="gd1", flag_per_kwh=0.1, public_lighting=15)
    (own,) = bills(Account(tariff, 30), [200, 10], [120, 0])
    assert flat(own.total) == [80 * 0.9 + 15, 30 * 0.9 + 15]


def test_credits_serve_for_sixty_months_after_their_own():
    consumed, injected = [0] * 62, [0] * 62
    injected[0], injected[1], consumed[60], consumed[61] = 100, 40, 30, 500
    (own,) = bills(Account(GD1), consumed, injected)
    assert flat(own.compensated_kwh[60:]) == [30, 40]
    assert flat(own.expired_kwh[59:]) == [0, 70, 0]


def test_opening_credits_are_used_like_any_other():
    (own,) = bills(Account(GD1), [100], [30], opening_credits_kwh=50)
    assert flat(own.total) == [20 * 0.8]


def test_branca_offsets_its_own_post_first_then_the_peak_at_the_ratio_of_te():
    # 300 injected off-peak: 200 stay there; the other 100 are worth 100 × 0.3 / 0.6 = 50 at peak.
    (own,) = bills(Account(BRANCA, 50), [[200, 40, 80]], [[300, 0, 0]])
    assert flat(own.compensated_kwh) == [200, 0, 50]
    assert flat(own.total) == [200 * 0.2 + 40 * 1.1 + 50 * 0.6 + 30 * 1.8]
    assert flat(own.credits_kwh) == [0, 0, 0]


def test_peak_credits_are_worth_more_off_peak_and_wait_in_their_own_post():
    # 50 left at peak; next month 60 kWh off-peak use 60 × 0.3 / 0.6 = 30 of them.
    (own,) = bills(Account(BRANCA), [[0, 0, 10], [60, 0, 0]], [[0, 0, 60], [0, 0, 0]])
    assert flat(own.credits_kwh) == [0, 0, 50, 0, 0, 20]
    assert flat(own.total) == [10 * 0.6, 60 * 0.2]


def test_brancas_minimum_is_priced_at_the_conventional_tariff():
    # Full bill 80 + 18 = 98, floor 50 × 1.0. Each kWh off-peak saves 0.6, so 80 reach the floor.
    (own,) = bills(Account(BRANCA, 50), [[100, 0, 10]], [[500, 0, 0]])
    assert flat(own.total) == [50]
    assert flat(own.compensated_kwh) == [80, 0, 0]


def test_verde_pays_its_demand_whatever_it_generates_and_tusdg_on_the_excess():
    posts = (Post(0.3, 0.1, 0), Post(0.5, 1.5, 1.0))
    tariff = Tariff(posts, "verde", icms_pct=20, demand_per_kw=20, generation_demand_per_kw=8)
    account = Account(tariff, demand_kw=100)
    (own,) = bills(account, [[10_000, 1000]], [[11_000, 0]], generation_kw=np.array([130.0]))
    # The 1,000 kWh left over are 600 at peak, which pay Fio B; 400 pay in full.
    assert flat(own.total) == [600 * 1.0 + (400 * 2.0 + 100 * 20 + 30 * 8) / 0.8]


def test_azul_has_two_demands_and_no_minimum():
    tariff = Tariff((Post(0.3, 0.1, 0), Post(0.6, 0.1, 0)), "azul", demand_per_kw=20, peak_demand_per_kw=50)
    (own,) = bills(Account(tariff, demand_kw=100, peak_demand_kw=40), [[500, 100]], [[900, 0]])
    assert flat(own.total) == [100 * 20 + 40 * 50]
    assert flat(own.credits_kwh) == [900 - 500 - 200, 0]


def unit(consumed, share=None, minimum=30):
    return Beneficiary(Account(GD1, minimum), np.array(consumed, dtype=float), share)


def test_shares_split_the_surplus_and_each_unit_banks_its_own_and_pays_its_own_minimum():
    # The house needs 100 of 600. Of the 500 left: 300 to the shop, 150 to the flat, 50 kept.
    shop, flat_ = unit([400, 400], 60, minimum=100), unit([80, 200], 30)
    house, shop, flat_ = bills(Account(GD1, 50), [150, 150], [600, 0], beneficiaries=[shop, flat_])
    assert flat(house.sent_kwh) == [450, 0]
    assert flat(house.total) == [50 * 0.8, 100 * 0.8]
    assert flat(shop.total) == [100 * 0.8, 400 * 0.8]
    assert flat(flat_.credits_kwh) == [100, 0]
    assert flat(flat_.total) == [30 * 0.8, 100 * 0.8]


def test_in_order_of_priority_each_unit_takes_what_it_can_use_and_the_largest_banks_the_rest():
    units = [unit([230, 230]), unit([340, 130])]
    house, first, second = bills(Account(GD1, 30), [30, 30], [350, 400], beneficiaries=units)
    assert flat(first.received_kwh) == [200, 200]
    assert flat(second.received_kwh) == [150, 200]
    assert flat(second.total) == [190 * 0.8, 30 * 0.8]
    assert flat([unit.credits_kwh[1] for unit in (house, first, second)]) == [0, 0, 100]


def by_the_formulas(tariff, minimum_kwh, years, consumed, injected):
    """The conventional bill written out plainly, with a list of lots."""
    (post,), i, p = tariff.posts, tariff.icms_pct / 100, tariff.pis_cofins_pct / 100
    full = (post.te_per_kwh + post.tusd_per_kwh + tariff.flag_per_kwh) / ((1 - i) * (1 - p))
    base = {"none": 0, "tusd": post.tusd_per_kwh, "all": post.te_per_kwh + post.tusd_per_kwh}[
        tariff.icms_on_compensated
    ]
    lots, totals, balances = [], [], []
    for month, (year, used, fresh) in enumerate(zip(years, consumed, injected, strict=True)):
        wires = {2026: 0.6, 2027: 0.75, 2028: 0.9}.get(year, 1) * post.fio_b_per_kwh
        cost = wires / (1 - p if tariff.pis_cofins_on_fio_b else 1) + base / (1 - p) * i / (1 - i)
        kwh = min(used, fresh + sum(lot[1] for lot in lots), max(0, (used - minimum_kwh) * full / (full - cost)))
        totals.append(max(minimum_kwh * full, (used - kwh) * full + kwh * cost) + tariff.public_lighting)
        owed = max(0, kwh - fresh)
        for lot in lots:
            taken = min(owed, lot[1])
            lot[1], owed = lot[1] - taken, owed - taken
        lots = [lot for lot in [*lots, [month, max(0, fresh - kwh)]] if month - lot[0] < 60]
        balances.append(sum(lot[1] for lot in lots))
    return totals, balances


def random_taxes(rng):
    return {
        "flag_per_kwh": rng.choice([0, 0.04463]),
        "icms_pct": rng.uniform(0, 25),
        "pis_cofins_pct": rng.uniform(0, 9),
        "public_lighting": rng.uniform(0, 40),
        "icms_on_compensated": rng.choice(["none", "tusd", "all"]),
        "pis_cofins_on_fio_b": rng.random() < 0.5,
    }


def random_kwh(rng, *shape):
    return rng.uniform(0, rng.uniform(50, 900), shape) * (rng.random(shape) < 0.8)


@given(st.integers(0, 10_000))
def test_conventional_bills_equal_the_formulas_written_plainly(seed):
    rng = np.random.default_rng(seed)
    tariff, minimum_kwh = Tariff((OFF_PEAK,), **random_taxes(rng)), rng.choice([30, 50, 100])
    consumed, injected = random_kwh(rng, 100), random_kwh(rng, 100)
    (own,) = bills(Account(tariff, minimum_kwh), consumed, injected, "2026-05")
    totals, balances = by_the_formulas(tariff, minimum_kwh, billing_years("2026-05", 100), consumed, injected)
    assert flat(own.total) == totals
    assert flat(own.credits_kwh) == balances


@given(st.integers(0, 10_000), st.booleans(), st.sampled_from([(), (None, None), (55, 30), (100,)]))
def test_kwh_are_conserved_and_no_bill_is_under_its_minimum(seed, time_of_use, shares):
    rng = np.random.default_rng(seed)
    posts = BRANCA.posts if time_of_use else GD2.posts
    tariff = Tariff(posts, "branca" if time_of_use else "conventional", **random_taxes(rng))
    consumed, injected = random_kwh(rng, 80, len(posts), 3), random_kwh(rng, 80, len(posts), 3)
    others = [Beneficiary(Account(GD2, 30), random_kwh(rng, 80), share) for share in shares]
    units = run_bills(Account(tariff, 50), billing_years("2026-01", 80), consumed, injected, beneficiaries=others)

    assert flat(units[0].sent_kwh.sum(axis=1)) == sum(u.received_kwh.sum(axis=1) for u in units).ravel()
    for u in units:
        net = u.injected_kwh + u.received_kwh - u.spent_kwh - u.sent_kwh - u.expired_kwh
        assert flat(net.cumsum(axis=0)) == u.credits_kwh.ravel()
        # What leaves one post reaches another at the ratio of their TE, so TE-weighted energy is conserved.
        assert flat(u.account.tariff.te @ u.spent_kwh) == (u.account.tariff.te @ u.compensated_kwh).ravel()
        assert (u.compensated_kwh <= u.consumed_kwh + 1e-9).all()
        assert (u.total >= u.account.minimum_bill + u.account.tariff.public_lighting - 1e-9).all()
