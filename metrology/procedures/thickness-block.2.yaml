# 标准厚度块校准规范, JJF(陕). One record covers a whole set. The laboratory enters the code.
language: 1
id: thickness-block
version: 2
name: 标准厚度块校准 | Thickness block calibration
specification: 标准厚度块校准规范 | Calibration Specification for Standard Thickness Blocks
convention: 示值误差 = 标称厚度 − 实测厚度。 | Error = nominal thickness − measured thickness.
below_a_thousand: [mm, μm, N, ℃, "%"]

instrument:
  id: thickness-block
  name: 标准厚度块 | Thickness block set
  words: [厚度块, thickness block]
  properties:
    lower_limit_mm: {name: 测量下限 | Lower limit, is: lower limit, unit: mm, possible: 0.5 mm ~ 200 mm, optional: true}
    upper_limit_mm: {name: 测量上限 | Upper limit, is: upper limit, unit: mm, possible: 0.5 mm ~ 200 mm, optional: true}
    sizes_mm:
      name: 各块标称厚度 | Nominal thickness of each block
      is: sizes
      unit: mm
      count: 1+
      possible: 0.5 mm ~ 200 mm
      optional: true

conditions:
  temperature_c:
    name: 温度 | Temperature
    unit: ℃
    possible: ≥ -273 ℃
    usual: 5 ℃ ~ 40 ℃
    limit: 20 ℃ ± 5 ℃
    flag: temperature
  humidity_pct:
    name: 相对湿度 | Relative humidity
    unit: "%"
    possible: 0 ~ 100 %
    usual: 10 % ~ 100 %
    limit: < 60 %
    flag: humidity
  soak_min:
    name: 平衡温度时间 | Soak time
    unit: min
    possible: ≥ 0
    limit: ≥ 30 min
    flag: soak

gauge_blocks:
  classes: [order-5]
  certified: true

standards:
  comparator: {kind: optical-comparator, mpe: 0.25 μm, up_to: 100 mm}
  length_machine: {kind: length-machine, mpe: 0.25 μm, above: 100 mm}

tables:
  limits:
    columns: {up_to: mm, error: μm}
    rows:
      - [10, 10]
      - [75, 20]
      - [200, 50]
  # Gauge blocks of grade 3: the limit deviation te and the length variation tv. A laboratory's own
  # table takes the place of this one.
  block_table:
    columns: {up_to_mm: mm, te_um: μm, tv_um: μm}
    rows:
      - [10, 1.0, 0.50]
      - [25, 1.2, 0.50]
      - [50, 1.6, 0.55]
      - [75, 2.0, 0.55]
      - [100, 2.5, 0.60]
      - [150, 3.0, 0.65]
      - [200, 4.0, 0.70]
      - [250, 5.0, 0.75]
      - [300, 6.0, 0.80]
      - [400, 7.0, 0.90]
      - [500, 9.0, 1.00]

figures:
  repeatability_um.comparator:
    name: 光学计的单次测量标准差 | Standard deviation on the optical comparator
    unit: μm
    value: 0.16
  repeatability_um.length_machine:
    name: 测长机的单次测量标准差 | Standard deviation on the length measuring machine
    unit: μm
    value: 0.21

let:
  α: 11.5e-6 [/℃]
  # The permitted offset from 20 ℃, or the room's own if that is larger.
  Δt: MAX(5 ℃, ABS(temperature_c - 20 ℃))

items:
  - name: 外观 | Appearance
    readings:
      appearance: {judged: true}
    results:
      appearance:
        name: 外观 | Appearance
        fails: appearance = "fail"

# The text judges stability over 5 years. 2009, 183 and 1644 days are 5.5, 0.5 and 4.5 years.
history: {result: thickness_mm, days: 2009}

series:
  block:
    name: 厚度块示值误差 | Error of each block
    unit: mm
    range: 0.5 mm ~ 200 mm
    points: sizes_mm
    whole_set: true
    tag: {key: serial, name: 块号 | Block no.}
    stacks: 1
    standards: [comparator, length_machine]
    readings:
      centre_um: {name: 中心读数 | Centre, unit: μm, count: 3, usual: ± 100 μm, scatter: 2 μm}
      edges_um: {name: 边缘读数 | Edges, unit: μm, count: 4, usual: ± 100 μm, scatter: 5 μm}
    let:
      L: nominal
      centre: AVERAGE(centre_um)
      period: MAX(0, history.age)
    results:
      error:
        name: 示值误差 | Indication error
        unit: μm
        model: nominal - (block_length + δL + centre + δr + δg + δh) + L * (δα * Δt + α * δt) + L * δβ * Δt
        limit: ± BAND(L, limits.up_to, limits.error)
        flag: indication_error
        budget:
          - input: δL
            source: 量块 | Gauge block
            length: L
            stacks: [stack_mm]
            normal: 0.5 μm + 5e-6 * size
            divisor: 2
          - input: δr
            source: 测量重复性 | Repeatability
            normal: IF(L <= 100 mm, repeatability_um.comparator, repeatability_um.length_machine)
            divisor: SQRT(3 / 2)
          - input: δα
            source: 线膨胀系数差 | Difference in expansion coefficients
            unit: /℃
            triangular: 2e-6 [/℃]
          - input: δt
            source: 与量块的温度差 | Temperature difference from the blocks
            rectangular: 0.1 ℃
          - input: δβ
            source: 偏离 20 ℃ | Offset from 20 °C
            unit: /℃
            rectangular: 1e-6 [/℃]
          - input: δg
            source: 测点偏离量块中心 | Off centre on the gauge block
            triangular: BAND(L, block_table.up_to_mm, block_table.tv_um) / 3.7
          - input: δh
            source: 测点偏离厚度块中心 | Off centre on the thickness block
            triangular: MAX(5 μm, variation_um) / 3.7
      # Nine places, so that rounding doesn't affect the stability that a later record computes.
      thickness_mm:
        name: 厚度 | Thickness
        unit: mm
        value: block_length + centre
        round: 1e-9 mm
        listed: never
      variation_um:
        name: 厚度变动量 | Variation
        unit: μm
        value: RANGE(centre, edges_um)
        round: 0.1 μm
        limit: ≤ 5 μm
        flag: variation
      stability_um_per_year:
        name: 稳定度 | Stability
        when: period >= 183 d
        unit: μm/a
        value: RANGE(thickness_mm, history.thickness_mm) / period
        round: 0.01 [μm/a]
        limit: ≤ 1 [μm/a]
        limit_when: period >= 1644 d
        flag: stability
        note: 暂定 | provisional
        note_when: period < 1644 d
      stability_years:
        name: 考察期 | Period
        when: period >= 183 d
        unit: a
        value: period
        round: 0.01 a

page:
  - note: "1 外观：{appearance} | Appearance: {appearance}"
  - points: block
    number: 2
    columns: {nominal: 标称厚度 | Nominal, thickness_mm: 实测厚度 | Measured, error: 示值误差 | Error, U: }
    side_by_side: 2
  - points: block
    number: 3
    name: 厚度变动量和稳定度 | Variation and stability
    columns:
      nominal: 标称厚度 | Nominal
      variation_um:
      stability_um_per_year:
      stability_years: 考察期 y | Period y
    side_by_side: 2
  - note: >-
      稳定度 = (h₂ − h₁) / y。h₂、h₁ 为考察期内的最大、最小厚度；y 为实际考察期，不是规范所取的 5 年。 |
      Stability = (h₂ − h₁) / y, where h₂ and h₁ are the greatest and least thickness in the period.
      y is the real period, not the specification's 5 years.
  - note: "/：尚无半年以前的结果。 | /: no result is half a year old yet."
  - note: "†：考察期不足 4.5 年，为暂定值。 | †: provisional, since the period is under 4.5 years."

examples:
  - name: 附录 C 的两块，读数为假设 | The blocks of appendix C, with made-up readings
    record:
      date: 2026-01-01
      blocks: order-5
      points:
        - series: block
          nominal_mm: 10
          block_mm: 10.0002
          centre_um: [1.0, 1.1, 1.2]
          edges_um: [0.1, 1.0, 2.0, 3.1]
          history: [{date: 2021-01-01, thickness_mm: 10.0033}]
        - {series: block, nominal_mm: 200, block_mm: 200, centre_um: [-51, -51, -51], edges_um: [-51, -51, -51, -51]}
    expect:
      points.0.error: -1.3
      points.0.error_limit: ±10
      points.0.uc_um: 0.635
      points.0.U: 1.3
      points.0.variation_um: 3.0
      points.0.stability_um_per_year: 0.40
      points.1.error: 51.0
      points.1.error_limit: ±50
      points.1.uc_um: 1.386
      points.1.U: 2.8
      outside: [indication_error]
