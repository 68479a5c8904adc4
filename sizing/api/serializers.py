"""What the study routes answer. Results are stored as plain JSON, so most of these only describe it for OpenAPI."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from catalog.api.jobs import JOB_FIELDS, JobSerializer
from sizing.engine.rules import RULES
from sizing.figures import FIGURES
from sizing.models import Study

MAY_BE_NULL = ("harsh_npv", "irr_pct", "payback_years", "discounted_payback_years")
Plain = s.Serializer[Any]


class WarningSerializer(Plain):
    code = s.CharField()
    message = s.CharField()
    params = s.DictField(required=False)


class StringsSerializer(Plain):
    inverter = s.IntegerField()
    tracker = s.IntegerField()
    roof = s.IntegerField()
    in_series = s.IntegerField()
    in_parallel = s.IntegerField()


class DesignSerializer(Plain):
    index = s.IntegerField(allow_null=True, help_text="Its place in the result's designs.")
    module = s.CharField()
    inverter = s.CharField()
    module_count = s.IntegerField()
    inverter_count = s.IntegerField()
    wireable = s.BooleanField()
    strings = StringsSerializer(many=True)
    modules_by_roof = s.ListField(child=s.IntegerField())
    monthly_energy_kwh = s.ListField(child=s.FloatField())
    p50_energy_kwh = s.FloatField()
    nominal_energy_kwh = s.FloatField()
    losses_kwh = s.DictField(child=s.FloatField())
    margins = s.ListField(child=s.DictField())
    cash_flow = s.DictField(child=s.ListField(child=s.FloatField()))
    billing = s.DictField(allow_null=True)
    loan = s.DictField(allow_null=True)
    sensitivity = s.ListField(child=s.DictField())
    warnings = WarningSerializer(many=True)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {name: s.FloatField(allow_null=name in MAY_BE_NULL) for name in FIGURES}


class SearchSerializer(Plain):
    pairs = s.IntegerField()
    feasible_pairs = s.IntegerField()
    rejected = s.DictField(child=s.IntegerField(), help_text="Pairs, by the first rule that stopped each.")
    rule_to_relax = s.ChoiceField(RULES, allow_null=True)


class ResultSerializer(Plain):
    """The main keys. docs/study-result.md has them all."""

    kind = s.CharField()
    engine_version = s.CharField()
    format_version = s.IntegerField()
    inputs = s.DictField(help_text="With the defaults filled in.")
    warnings = WarningSerializer(many=True)
    search = SearchSerializer(required=False)
    recommendations = s.DictField(child=s.IntegerField(allow_null=True), required=False)
    designs = DesignSerializer(many=True, required=False)
    months = s.ListField(child=s.DictField(), required=False)


class PointSerializer(Plain):
    design = s.IntegerField()
    module = s.CharField()
    inverter = s.CharField()
    x = s.FloatField()
    y = s.FloatField()
    pareto = s.BooleanField()


class ChartSerializer(Plain):
    key = s.CharField()
    title = s.CharField()
    x = s.CharField(help_text="The design field on this axis.")
    y = s.CharField()
    x_label = s.CharField()
    y_label = s.CharField()
    points = PointSerializer(many=True)


class PairSerializer(Plain):
    module = s.CharField(max_length=200, help_text="A name or a catalog id.")
    inverter = s.CharField(max_length=200, help_text="A name or a catalog id.")


class CheckSerializer(Plain):
    rule = s.ChoiceField(RULES)
    passed = s.BooleanField()
    message = s.CharField()
    figures = s.DictField()


class WhyNotSerializer(PairSerializer):
    rejected_by = s.ChoiceField(RULES, allow_null=True)
    checks = CheckSerializer(many=True)
    design = DesignSerializer(allow_null=True)


class StudySerializer(JobSerializer):
    owner = s.CharField(source="owner.username")

    class Meta:
        model = Study
        fields: tuple[str, ...] = (*JOB_FIELDS, "kind", "name", "owner")


class StudyDetailSerializer(StudySerializer):
    result = s.SerializerMethodField()

    class Meta(StudySerializer.Meta):
        fields = (*StudySerializer.Meta.fields, "result")

    @extend_schema_field(ResultSerializer(allow_null=True))
    def get_result(self, study: Study) -> Any:
        return study.result
