"""A large study's slices, with the broker replaced by a list. tests/system runs them on real workers."""

import pytest

from catalog.jobs import control
from catalog.jobs.run import run_job
from catalog.models import Module
from sizing import spread
from sizing.engine import slices
from sizing.models import Study, StudySlice
from tests.samples import house, run


@pytest.fixture
def queued_slices(queue, settings, monkeypatch):
    """Those of a starter-catalog study that has been cut in four."""
    sent = []
    monkeypatch.setattr(slices, "PAIRS_PER_SLICE", 100)
    monkeypatch.setattr(slices, "FEWEST_MODULES", 1)
    monkeypatch.setattr(spread.current_app, "send_task", lambda name, args, priority: sent.extend(args))
    study = queue(house())
    settings.CELERY_BROKER_URL = "memory://"
    monkeypatch.setattr(control, "_dispatch", lambda job: None)
    run_job("sizing.Study", study.pk)
    assert len(sent) == 4
    return sent


def state():
    return Study.objects.values_list("status", "failure", "attempt").get(), StudySlice.objects.count()


def merge():
    assert run_job("sizing.Study", Study.objects.get().pk)
    return Study.objects.get().result


def test_slices_in_any_order_and_delivered_twice_give_the_result_of_one_process(queued_slices, monkeypatch):
    percentages = []
    for slice_id in reversed(queued_slices):
        assert not run_job("sizing.Study", Study.objects.get().pk)
        spread.run_slice(slice_id)
        spread.run_slice(slice_id)
        percentages.append(Study.objects.get().progress_pct)
    monkeypatch.setattr(spread, "screen_on_threads", None)  # nothing is screened again
    assert merge()["designs"] == run(house())["designs"]
    assert percentages == [23, 37, 51, 65]
    assert state() == (("done", "", 1), 0)


def test_a_catalog_that_changes_meanwhile_is_screened_again(queued_slices):
    for slice_id in queued_slices:
        spread.run_slice(slice_id)
    Module.objects.filter(power_w=450).update(active=False)
    result = merge()
    assert (result["search"]["pairs"], result["designs"]) == (330, run(house())["designs"])


def test_a_slice_delivered_again_queues_a_study_whose_merge_was_never_queued(queued_slices, monkeypatch):
    for slice_id in queued_slices:
        spread.run_slice(slice_id)
    started = []
    monkeypatch.setattr(control, "start", started.append)
    spread.run_slice(queued_slices[-1])
    assert started == [Study.objects.get()]


def test_cancelling_drops_the_slices(queued_slices):
    spread.run_slice(queued_slices[0])
    control.cancel(Study.objects.get())
    for slice_id in queued_slices:
        spread.run_slice(slice_id)
    assert state() == (("cancelled", "", 1), 0)


def test_a_slice_that_keeps_killing_its_worker_fails_the_study(queued_slices):
    StudySlice.objects.update(attempt=3)
    spread.run_slice(queued_slices[0])
    assert state() == (("failed", "attempts", 1), 0)


def test_a_slice_that_crashes_fails_the_study(queued_slices, monkeypatch):
    monkeypatch.setattr(spread, "screen_slice", lambda screen, on_progress: 1 / 0)
    spread.run_slice(queued_slices[0])
    assert state() == (("failed", "error", 1), 0)
