# 面差规校准规范. Our copy lacks sections 1 to 5.1, so no limit, humidity or soak time is built in.
language: 1
id: flush-gauge
version: 2
name: 面差规校准 | Flush gauge calibration
specification: 面差规校准规范 | Calibration Specification for Flush Gauges
code: JJF(晋) 87—2024
convention: >-
  示值误差 = 读数值 − 量块长度；零位以下的点及其读数、量块长度均取负号。 |
  Error = reading − gauge block length. Below zero the point, its reading and the block's length are all negative.
below_a_thousand: [mm, μm, N, ℃, "%"]

instrument:
  id: flush-gauge
  name: 面差规 | Flush gauge
  words: [面差, 段差, flush]
  properties:
    kind:
      name: 型式 | Kind
      choices:
        vernier: {name: 游标 | Vernier, weaker_words: [游标, vernier]}
        digital: {name: 数显 | Digital, words: [数显, 数字, 电子, digital, electronic]}
    lower_limit_mm: {name: 测量下限 | Lower limit, is: lower limit, unit: mm, possible: ± 500 mm}
    upper_limit_mm: {name: 测量上限 | Upper limit, is: upper limit, unit: mm, possible: ± 500 mm}
    division_mm:
      name: 分度值或分辨力 | Division or resolution
      is: division
      unit: mm
      positive: true
      possible: ≤ 1 mm
    auto_off: {name: 带自动关机 | Powers off by itself, switch: true}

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
    required: to submit
  soak_min:
    name: 平衡温度时间 | Soak time
    unit: min
    possible: ≥ 0
    required: false

gauge_blocks:
  classes: [grade-3, order-5]

standards:
  microscope: {kind: tool-microscope, mpe: 3 μm}
  specimens: {kind: roughness-specimens}
  straightedge: {kind: straightedge, mpe: 2 μm}
  micrometer: {kind: inside-micrometer, mpe: 5 μm}
  plate: {kind: surface-plate, grade: 1}

tables:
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

let:
  α: 11.5e-6 [/℃]
  # The permitted offset from 20 ℃, or the room's own if that is larger.
  Δt: MAX(5 ℃, ABS(temperature_c - 20 ℃))
  mark_widths: [mark_widths_mm.main, mark_widths_mm.vernier]
  # A face's flatness is its largest gap in the middle plus its largest gap at the ends.
  base_face: SUM(MAX(flatness_mm.base.middle), MAX(flatness_mm.base.ends))
  probe_face: SUM(MAX(flatness_mm.probe.middle), MAX(flatness_mm.probe.ends))
  span: upper_limit_mm - lower_limit_mm
  centred: lower_limit_mm = -upper_limit_mm

items:
  - name: 外观及各部分相互作用 | Appearance and function
    required: to submit
    readings:
      appearance: {judged: true}
    results:
      appearance:
        name: 外观及各部分相互作用 | Appearance and function
        fails: appearance = "fail"

  - name: 标尺标记的宽度和宽度差 | Mark width and its difference
    when: kind = "vernier"
    standards: [microscope]
    readings:
      mark_widths_mm.main:
        row: 主尺 | Main scale
        unit: mm
        count: 3+
        possible: ≥ 0
        usual: 0.03 mm ~ 0.4 mm
      mark_widths_mm.vernier: {like: mark_widths_mm.main, row: 游标尺 | Vernier}
    results:
      mark_width_main_mm:
        name: 主尺 | Main scale
        value: MIN(mark_widths_mm.main)
        up_to: MAX(mark_widths_mm.main)
        unit: mm
        listed: as detail
      mark_width_vernier_mm:
        like: mark_width_main_mm
        name: 游标尺 | Vernier
        value: MIN(mark_widths_mm.vernier)
        up_to: MAX(mark_widths_mm.vernier)
      mark_width_min_mm: {name: 最小 | Least, unit: mm, value: MIN(mark_widths), listed: never}
      mark_width_max_mm: {name: 最大 | Greatest, unit: mm, value: MAX(mark_widths), listed: never}
      mark_width_difference_mm:
        name: 宽度差 | Difference
        unit: mm
        value: RANGE(mark_widths)

  - name: 测量面的表面粗糙度 | Roughness of the measuring faces
    standards: [specimens]
    readings:
      roughness_um:
        unit: μm
        count: 1+
        captions: [基准面 | Base, 测针测量面 | Probe]
        possible: ≥ 0
        usual: 0.01 μm ~ 3.2 μm
        bounds: true
    results:
      roughness_um:
        name: Ra
        unit: μm
        value: MAX(roughness_um)

  - name: 测量面的平面度 | Flatness of the measuring faces
    standards: [straightedge]
    readings:
      flatness_mm.base.middle:
        row: 基准面 | Base
        name: 中间间隙 | Mid gap
        unit: mm
        count: 1+
        possible: ≥ 0
        usual: ≤ 0.009 mm
        bounds: true
      flatness_mm.base.ends: {like: flatness_mm.base.middle, name: 两端间隙 | End gap, same_row: true}
      flatness_mm.probe.middle: {like: flatness_mm.base.middle, row: 测针测量面 | Probe}
      flatness_mm.probe.ends: {like: flatness_mm.base.ends}
    results:
      flatness_base_mm:
        name: 基准面 | Base
        value: base_face
        unit: mm
        listed: as detail
      flatness_probe_mm:
        like: flatness_base_mm
        name: 测针测量面 | Probe
        value: probe_face
      flatness_mm:
        name: 最大值 | Worst face
        unit: mm
        value: MAX(base_face, probe_face)

  # The result is max − min, as clause 6.4 says, although the text's form heads it "mean".
  - name: 测针与主尺的平行度 | Parallelism of probe and beam
    standards: [micrometer]
    readings:
      parallelism_mm:
        unit: mm
        count: 3+
        scatter: 0.3 mm
        indication: true
    results:
      parallelism_mm:
        name: 测针与主尺的平行度 | Parallelism of probe and beam
        unit: mm
        when: COUNT(parallelism_mm) > 1
        value: RANGE(parallelism_mm)
        limit: ≤ 0.01 mm
        warning: >-
          平行度超过 0.01 mm，而不确定度评定假定其不超过此值。 |
          Parallelism exceeds the 0.01 mm that the uncertainty budget assumes.

  - name: 零值误差 | Zero error
    when: kind = "vernier"
    standards: [plate]
    readings:
      zero_mark_mm:
        row: “零”标记 | Zero mark
        unit: mm
        count: 2+
        captions: [紧固 | Clamped, 松开 | Loose]
        usual: ± 0.09 mm
        # The text gives no figure for marks that coincide to the eye. We take ±0.005 mm.
        words: [{name: 重合 | Coincident, means: ± 0.005 mm}]
      tail_mark_mm: {like: zero_mark_mm, row: “尾”标记 | Tail mark}
    results:
      zero_mark_mm:
        name: “零”标记 | Zero mark
        unit: mm
        value: MAXABS(zero_mark_mm)
      tail_mark_mm:
        name: “尾”标记 | Tail mark
        unit: mm
        value: MAXABS(tail_mark_mm)

  - name: 示值重复性 | Repeatability
    when: kind = "digital"
    readings:
      repeatability_mm:
        unit: mm
        count: 5+
        scatter: 0.3 mm
        indication: true
    results:
      repeatability_mm:
        name: 示值重复性 | Repeatability
        unit: mm
        when: COUNT(repeatability_mm) > 1
        value: RANGE(repeatability_mm)

  - name: 漂移 | Drift
    when: kind = "digital"
    required: NOT(auto_off)
    interval_min: 15
    readings:
      drift_mm:
        unit: mm
        count: 5
        captions: [0 min, 15 min, 30 min, 45 min, 60 min]
        scatter: 0.3 mm
        indication: true
    results:
      drift_mm:
        name: 漂移 | Drift
        unit: mm
        when: COUNT(drift_mm) > 1
        # From the first reading that was typed: UNIQUE drops the blanks.
        value: MAX(ABS(drift_mm - INDEX(UNIQUE(drift_mm), 1)))

series:
  indication:
    name: 示值误差 | Indication error
    unit: mm
    range: lower_limit_mm ~ upper_limit_mm
    points: >-
      IFS(AND(centred, span = 20 mm), [-10, -3.8, 3.4, 10] * 1 mm,
      AND(centred, span = 100 mm), [-50, -21.8, 21.4, 50] * 1 mm,
      TRUE, [lower_limit_mm, ROUNDEVEN(lower_limit_mm + span * [1, 2] / 3, 0.1 mm), upper_limit_mm])
    min_points: 4
    spread_evenly: true
    tag: {key: position, name: 测针位置 | Probe position}
    stacks: 1
    plausible: 0.5 mm
    standards: [plate]
    readings:
      readings_mm: {name: 读数值 | Reading, unit: mm, count: 3+, indication: true}
    let:
      L: ABS(nominal)
    results:
      error:
        name: 示值误差 | Indication error
        unit: mm
        model: AVERAGE(readings_mm) + δr - (block_length + δL) + L * (δα * Δt + α * δt)
        flag: indication_error
        round_U: >-
          IFS(division_mm < 0.01 mm, SIGNIFICANT(U, 2),
          ROUNDEVEN(U, 0.01 mm) < 0.85 * U, CEILING(U, 0.01 mm),
          TRUE, ROUNDEVEN(U, 0.01 mm))
        budget_unit: μm
        budget:
          - input: δr
            source: 量化误差 | Resolution
            larger: true
            rectangular: division_mm / 2
          - input: δr
            source: 测量重复性 | Repeatability
            larger: true
            normal: MAX(STDEV(readings_mm), STDEV(repeatability_mm))
            divisor: SQRT(COUNT(readings_mm))
          - input: δL
            source: 量块 | Gauge block
            when: blocks = "grade-3"
            length: L
            stacks: [stack_mm]
            rectangular: IF(size = 0, 0, BAND(size, block_table.up_to_mm, block_table.te_um))
          - input: δL
            source: 量块 | Gauge block
            when: blocks = "order-5"
            length: L
            stacks: [stack_mm]
            normal: IF(size = 0, 0, 0.5 μm + 5e-6 * size)
            divisor: 2.58
          - input: δα
            source: 线膨胀系数差 | Difference in expansion coefficients
            unit: /℃
            triangular: 2e-6 [/℃]
          - input: δt
            source: 与量块的温度差 | Temperature difference from the blocks
            rectangular: 0.5 ℃

  subdivision:
    name: 细分误差 | Subdivision error
    when: kind = "digital"
    unit: mm
    range: MIN(lower_limit_mm, 1 mm) ~ MAX(upper_limit_mm, 5 mm)
    points: [1 mm, 2 mm, 3 mm, 4 mm, 5 mm]
    prescribed: true
    stacks: 1
    plausible: 0.5 mm
    standards: [plate]
    readings:
      readings_mm: {name: 读数值 | Reading, unit: mm, count: 3+, indication: true}
    let:
      L: ABS(nominal)
    results:
      error: {like: error}

page:
  - note: "外观及各部分相互作用：{appearance} | Appearance and function: {appearance}"
    when: NOT(ISBLANK(appearance))
  - items:
      - name: 标尺标记的宽度和宽度差 | Mark width and its difference
        results: [mark_width_main_mm, mark_width_vernier_mm, mark_width_difference_mm]
      - name: 测量面的表面粗糙度 Ra | Roughness of the measuring faces
        results: [roughness_um]
      - name: 测量面的平面度 | Flatness of the measuring faces
        results: [flatness_mm]
      - name: 测针与主尺的平行度 | Parallelism of probe and beam
        results: [parallelism_mm]
      - name: 零值误差（标尺标记重合度） | Zero error
        results: [zero_mark_mm, tail_mark_mm]
      - name: 示值重复性 | Repeatability
        results: [repeatability_mm]
      - name: 漂移 | Drift
        results: [drift_mm]
  - {points: indication, number: 8}
  - {points: subdivision, number: 9}
  - note: 示值误差的扩展不确定度：{indication.U} | Expanded uncertainty of the indication error

examples:
  - name: 附录 C.3，游标 0.05 mm，读数为假设 | Appendix C.3, a 0.05 mm vernier, with made-up readings
    record:
      instrument: {kind: vernier, division_mm: 0.05, lower_limit_mm: -10, upper_limit_mm: 10}
      blocks: order-5
      points:
        - {series: indication, nominal_mm: 10, readings_mm: [10.05, 10.05, 10.05]}
        - {series: indication, nominal_mm: -10, readings_mm: [-10.05, -10.05, -10.05], block_mm: 10.001}
    expect:
      points.0.error: 0.05
      points.0.uc_um: 14.44
      points.0.U: 0.03
      points.1.error: -0.05
  - name: 舍去过的 U 不用于判定 | A U that was rounded down does not decide
    since: 2
    record:
      instrument: {kind: digital, division_mm: 0.01, lower_limit_mm: -50, upper_limit_mm: 50}
      blocks: grade-3
      conformity: {rule: jjf1094, mpe_mm: {indication: 0.03, subdivision: 0.02}}
      readings: {drift_mm: [20.00, 20.01, 19.98, 20.00, 20.00]}
      points:
        - {series: indication, nominal_mm: 50, readings_mm: [50.02, 50.03, 50.04]}
    expect:
      results.drift_mm: 0.02
      points.0.error: 0.03
      points.0.U: 0.01
      statement: undetermined
