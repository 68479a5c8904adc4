"""Modules and inverters from spreadsheets and price lists; other formats are recognised and passed on."""

from catalog.formats import cec, pvsyst
from catalog.formats.columns import Column, Ranges, Table
from catalog.formats.files import File
from catalog.formats.problems import Findings, FormatError, Record, _
from catalog.formats.sheets import read_rows

WATTS = {"W|Wp|VA": 1.0, "kW|kWp|kVA": 1000.0}
VOLTS, AMPS = {"V|Vcc|Vdc|Vca|Vac": 1.0}, {"A|Acc|Adc": 1.0}
METRES, PER_DEGREE = {"m": 1.0, "cm": 0.01, "mm": 0.001}, {"%/°C|%/K|%": 1.0}
MOST_TRACKERS = 1000  # well past what the catalog takes, which gives the better message

_SHARED = (
    Column("id", kind="text"),
    Column("name", "nome|descrição|description|produto|product|equipamento|módulo|module|inversor|inverter", "text"),
    Column("model", "modelo", "text"),
    Column("manufacturer", "fabricante|marca|brand|make", "text"),
    Column("price", "preço|valor|custo|cost|preço unitário|valor unitário|unit price", units={"R$|BRL|reais": 1.0}),
    Column("life_years", "vida útil|life|service life|lifetime", units={"anos|years": 1.0}),
    Column("active", "ativo", "flag"),
    Column("verified", "verificado", "flag"),
    Column("generic", "genérico", "flag"),
    Column("source", "fonte", "text"),
)
MODULE_COLUMNS = (
    *_SHARED,
    Column("power_w", "potência|potência nominal|potência máxima|pmax|pmpp|pnom|power|rated power", units=WATTS),
    Column("voc_v", "voc|tensão circuito aberto|open circuit voltage", units=VOLTS),
    Column("vmp_v", "vmp|vmpp|tensão máxima potência|maximum power voltage", units=VOLTS),
    Column("isc_a", "isc|corrente curto circuito|short circuit current", units=AMPS),
    Column("imp_a", "imp|impp|corrente máxima potência|maximum power current", units=AMPS),
    Column(
        "voc_temp_coeff_pct",
        "coef voc|coeficiente voc|coef temp voc|coef temperatura voc|coeficiente temperatura voc|beta voc|"
        "voc temp coeff|voc coefficient|voc temperature coefficient|temperature coefficient voc",
        units=PER_DEGREE,
    ),
    Column(
        "power_temp_coeff_pct",
        "coef pmax|coef potência|coeficiente potência|coef temp pmax|coef temp potência|coeficiente temperatura pmax|"
        "coeficiente temperatura potência|gamma|power temp coeff|power coefficient|power temperature coefficient|"
        "temperature coefficient pmax",
        units=PER_DEGREE,
    ),
    Column("noct_c", "noct|nmot", units={"°C": 1.0}),
    Column("max_system_voltage_v", "tensão máxima sistema|max system voltage|maximum system voltage", units=VOLTS),
    Column(
        "max_series_fuse_a",
        "fusível|fusível máximo|fusível máximo série|max series fuse|maximum series fuse",
        units=AMPS,
    ),
    Column("length_m", "comprimento|altura|length|height", units=METRES),
    Column("width_m", "largura|width", units=METRES),
    Column("area_m2", "área", units={"m²": 1.0}),
)
TRACKER_COLUMNS = (
    Column(
        "mppt_min_v", "mppt min|mppt mínima|mppt mínimo|mppt minimum|tensão mínima mppt|vmppt min", "numbers", VOLTS
    ),
    Column(
        "mppt_max_v", "mppt max|mppt máxima|mppt máximo|mppt maximum|tensão máxima mppt|vmppt max", "numbers", VOLTS
    ),
    Column(
        "max_current_a",
        "corrente máxima|corrente máx|corrente máxima por mppt|corrente por mppt|corrente máxima entrada|max current|"
        "maximum current|max current per mppt",
        "numbers",
        AMPS,
    ),
    Column(
        "max_short_circuit_a",
        "isc máx|isc máxima|corrente curto circuito|corrente máxima curto circuito|max isc|max short circuit|"
        "max short circuit current|maximum short circuit current",
        "numbers",
        AMPS,
    ),
    Column(
        "max_strings", "entradas string|entradas por mppt|strings por mppt|string inputs|strings per mppt", "numbers"
    ),
)
_PHASES = {"1|mono|monofasico|monofasica|single phase": 1, "2|bi|bifasico|bifasica|two phase": 2}
INVERTER_COLUMNS = (
    *_SHARED,
    Column("ac_power_w", "potência|potência ca|potência nominal|potência nominal ca|pac|power|ac power", units=WATTS),
    Column(
        "max_dc_voltage_v",
        "tensão cc máxima|tensão máxima cc|tensão máx cc|tensão máxima entrada|vcc max|vdc max|max dc voltage|"
        "maximum dc voltage",
        units=VOLTS,
    ),
    Column("max_dc_power_w", "potência cc máxima|potência máxima cc|max dc power|maximum array power", units=WATTS),
    Column("efficiency_pct", "eficiência|rendimento|efficiency", units={"%": 1.0}),
    Column("phases", "fases", "choice", choices=_PHASES | {"3|tri|trifasico|trifasica|three phase": 3}),
    Column("ac_voltage_v", "tensão ca|tensão saída|vca|vac|ac voltage", units=VOLTS),
    Column(
        "tracker_count", "mppts|n mppt|nº mppt|nº mppts|número mppt|número mppts|quantidade mppt|trackers|mppt count"
    ),
    *TRACKER_COLUMNS,
)
COLUMNS = {"modules": MODULE_COLUMNS, "inverters": INVERTER_COLUMNS}


def read_equipment(file: File, what: str, ranges: Ranges) -> Findings:
    """`what` is "modules" or "inverters"."""
    if pvsyst.recognises(file):
        return pvsyst.read(file, what)
    if cec.recognises(file):
        return cec.read(file, what)
    table = Table(file, read_rows(file), COLUMNS[what], "nome, preço / name, price")
    if not {"name", "model"} & set(table.found):
        raise FormatError(file.at(table.heading_row), _("A column with each item's name is needed."))
    findings = table.read(ranges)
    records, findings.records = findings.records, []
    for record in records:
        try:
            _name(record)
            _gather_trackers(record)
            findings.records.append(record)
        except FormatError as error:
            findings.refused.append(error.problem)
    return findings


def _name(record: Record) -> None:
    values = record.values
    values.pop("id", None)  # another installation's
    model = values.pop("model", "")
    if not values.get("name") and not model:
        raise FormatError(record.place, _("This row has no name."))
    values["name"] = values.get("name") or pvsyst.full_name(values.get("manufacturer", ""), model)


def _gather_trackers(record: Record) -> None:
    """One value stands for every tracker; `32/16` gives each its own."""
    values = record.values
    given = {column.field: values.pop(column.field) for column in TRACKER_COLUMNS if column.field in values}
    stated = values.pop("tracker_count", None)
    if not given and stated is None:
        return
    count = stated if stated is not None else max(map(len, given.values()))
    if count % 1 or not 1 <= count <= MOST_TRACKERS or any(len(each) not in (1, count) for each in given.values()):
        raise FormatError(record.place, _("The number of trackers does not match the values given for them."))
    values["trackers"] = [
        {name: each[index % len(each)] for name, each in given.items()} for index in range(int(count))
    ]
    values["tracker_count_stated"] = stated is not None or count > 1
