"""The pages that every kind of study has: its form, its progress, and the list."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh
from rest_framework.exceptions import ValidationError

from catalog.jobs import control
from sizing import jobs, pipeline
from sizing.kinds import KINDS
from sizing.models import Study
from sizing.pages import bill, results
from sizing.pages.forms.bill import BillForm
from sizing.pages.forms.grid_tied import GridTiedForm
from sizing.pages.words import STAGES

# Each kind's form, and the view of its result.
PAGES = {"grid_tied": (GridTiedForm, results.results_page), "bill": (BillForm, bill.bill_page)}
STUDIES_PER_PAGE = 25


def visible_study(request: HttpRequest, pk: UUID) -> Study:
    return get_object_or_404(Study.objects.visible_to(request.user).brief(), pk=pk)


def new_study(request: HttpRequest, kind: str, source: Study | None = None) -> HttpResponse:
    if kind not in PAGES:
        raise Http404
    form = PAGES[kind][0](request.POST if request.method == "POST" else None, source.request if source else None)
    if form.is_valid():
        return redirect(jobs.submit(request.user, form.request, form.resolved, source))
    return render(request, form.template, {"form": form, "source": source, "section": kind})


def copy_study(request: HttpRequest, pk: UUID) -> HttpResponse:
    source = visible_study(request, pk)
    return new_study(request, source.kind, source)


def study_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    study = visible_study(request, pk)
    if study.status == Study.Status.DONE:
        return PAGES[study.kind][1](request, study)
    return render(request, "studies/status.html", {"study": study, "stage": STAGES.get(study.stage)})


def progress(request: HttpRequest, pk: UUID) -> HttpResponse:
    study = visible_study(request, pk)
    if not study.unfinished:
        return HttpResponseClientRefresh()
    return render(request, "studies/_progress.html", {"study": study, "stage": STAGES.get(study.stage)})


@require_POST
def cancel(request: HttpRequest, pk: UUID) -> HttpResponse:
    study = visible_study(request, pk)
    control.cancel(study)
    return redirect(study)


@require_POST
def rerun_with_better_climate(request: HttpRequest, pk: UUID) -> HttpResponse:
    source = get_object_or_404(Study.objects.visible_to(request.user).brief(), pk=pk, kind="grid_tied")
    again = source.request | {"site": source.request["site"] | {"download": True}}
    try:
        return redirect(jobs.submit(request.user, again, pipeline.resolve(again), source))
    except ValidationError:
        messages.warning(request, Study.Failure.INPUT.label)
        return redirect("study-copy", pk)


def delete(request: HttpRequest, pk: UUID) -> HttpResponse:
    study = visible_study(request, pk)
    if request.method != "POST":
        return render(request, "studies/delete.html", {"study": study})
    study.delete()
    messages.success(request, _("The study “%s” was deleted.") % study.name)
    return redirect("studies")


def study_list(request: HttpRequest) -> HttpResponse:
    search, everyone = request.GET.get("search", ""), request.user.is_staff and "everyone" in request.GET
    studies = Study.objects.visible_to(request.user).brief().select_related("owner").search(search)
    if not everyone:
        studies = studies.filter(owner=request.user)
    page = Paginator(studies, STUDIES_PER_PAGE).get_page(request.GET.get("page"))
    rows = [(study, KINDS[study.kind].label) for study in page]
    context = {"page": page, "rows": rows, "search": search, "everyone": everyone, "section": "list"}
    return render(request, "studies/list.html", context)
