"""Two versions of a laboratory's small definition, and work that is done to them."""

import datetime

from calibration.models import Record
from calibration.services import corrections
from calibration.services.transitions import current
from calibration.typed.values import Typed, stored_as_typed
from harness import seed
from instruments import services
from instruments.models import Instrument, Standard, StandardCertificate
from jobs import queue
from tests.support import published

V1 = """\
language: 1
id: voltmeter
version: 1
name: 电压表校准 | Voltmeter calibration
specification: 电压表校准方法 | Method for Voltmeters
convention: 示值误差 = 示值 − 标准值。 | Error = indication − reference.

instrument:
  id: voltmeter
  name: 电压表 | Voltmeter
  properties:
    upper: {name: 测量上限 | Upper limit, is: upper limit, unit: V}
    display:
      name: 显示方式 | Display
      choices:
        needle: {name: 指针 | Needle}
        digital: {name: 数字 | Digital}

conditions:
  temperature_c: {name: 温度 | Temperature, unit: ℃, limit: 20 ℃ ± 5 ℃}

kinds:
  source: {name: 电压源 | Voltage source, unit: V, correction_unit: mV, mpe: true, grades: [A, B]}

standards:
  source: {kind: source}

figures:
  noise: {name: 噪声 | Noise, unit: mV, value: 3}

tables:
  limits:
    columns: {up_to: V, mpe: mV}
    rows:
      - [5, 50]
      - [∞, 100]

series:
  voltage:
    name: 示值误差 | Error of indication
    unit: V
    range: 0 ~ upper
    points: upper * [0.5, 1]
    readings:
      shown: {name: 示值 | Indication, unit: V, indication: true}
    results:
      error:
        name: 示值误差 | Error
        unit: mV
        model: shown + δr + δn - (nominal + δs)
        limit: ± BAND(nominal, limits.up_to, limits.mpe)
        budget:
          - input: δr
            source: 读数 | Reading
            rectangular: IF(display = "needle", 10 mV, 1 mV)
          - {input: δn, source: 噪声 | Noise, normal: noise}
          - {input: δs, source: 标准器 | Source, rectangular: source.mpe}

examples:
  - name: 10 V
    record:
      instrument: {upper: 10, display: needle}
      standards: {source: {mpe: 2}}
      points:
        - {series: voltage, nominal: 10, shown: 10.08}
    expect:
      points.0.error: 80
      points.0.error_limit: ±100
      points.0.U: 13
"""


def edited(text, *changes):
    """The text with each pair of old and new words replaced. The old ones must be there."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return text


# It adds a required property, renames a choice and corrects the table.
V2 = edited(
    V1,
    *("version: 1", "version: 2"),
    *(
        "    display:\n",
        "    impedance: {name: 输入阻抗 | Input impedance, unit: MΩ}\n    display:\n",
    ),
    *("needle: {name: 指针 | Needle}", "pointer: {name: 指针式 | Pointer, formerly: [needle]}"),
    *('"needle"', '"pointer"', "display: needle", "display: pointer, impedance: 10"),
    *("[∞, 100]", "[∞, 60]", "±100", "±60"),
)


def source(shop):
    actor, today = shop.people["supervisor"], shop.cast.today
    particulars = {"name": "电压源", "serial": "S-1", "range_from": 0, "range_to": 100}
    standard = services.standard_save(
        actor=actor, standard=Standard(kind="source"), values=particulars
    )
    stated = {
        "issuer": "计量所",
        "number": "C-1",
        "grade": "A",
        "mpe": 2,
        "uncertainty": "U = 1 mV",
    }
    stated["calibrated_on"] = today - datetime.timedelta(days=30)
    stated["valid_until"] = today + datetime.timedelta(days=300)
    services.standard_certificate_save(
        actor=actor, certificate=StandardCertificate(standard=standard), values=stated
    )
    return standard


def meter(shop, serial, **properties):
    values = {
        "customer": shop.cast.customers["customer"],
        "name": "电压表",
        "serial": serial,
        "properties": {"upper": "10", "display": "needle", **properties},
    }
    return services.instrument_save(
        actor=shop.people["technician"], instrument=Instrument(family="voltmeter"), values=values
    )


def measured(shop, instrument):
    """A full draft, whose error at 10 V is within the limit of version 1 only."""
    record = shop.start(instrument)
    document = stored_as_typed(record).document | {"environment": {"temperature_c": "20"}}
    for point, shown in zip(document["points"], ("5.01", "10.08"), strict=True):
        point["shown"] = shown
    standards = [Standard.objects.get(kind="source").pk]
    return shop.save(record, Typed(document, standards=standards))


def work_to_version_1(shop):
    """Returns a draft, an issued record, and a replacement that is still a draft."""
    published(shop, V1)
    source(shop)
    draft, issued, original = (measured(shop, meter(shop, f"V-{n}")) for n in range(3))
    issued, original = shop.issue(issued), shop.issue(original)
    technician = shop.people["technician"]
    replacement = corrections.replacement_start(
        actor=technician, record=original, technician=technician, reason="更正地址"
    )
    queue.run_due()
    return [current(record) for record in (draft, issued, replacement)]


def laboratory():
    """For `Installation.call`: that work, then version 2. Returns the issued record's documents."""
    shop = seed.workshop()
    issued = work_to_version_1(shop)[1]
    published(shop, V2)
    stored = Record.objects.get(pk=issued.pk)
    return {"record": stored.data, "result": stored.result, "number": stored.number}
