# 砖用卡尺校准规范, JJF(陕). Our copy has no number, so the laboratory enters the code.
language: 1
id: brick-caliper-calibration
version: 2
name: 砖用卡尺校准 | Brick caliper calibration
specification: 砖用卡尺校准规范 | Calibration Specification for Brick Calipers
convention: >-
  示值误差 = 读数值 − 量块长度；零位以下的点及其读数、量块长度均取负号。 |
  Error = reading − gauge block length. Below zero the point, its reading and the block's length are all negative.
below_a_thousand: [mm, μm, N, ℃, "%"]

instrument:
  id: brick-caliper
  name: 砖用卡尺 | Brick caliper
  words: [砖卡尺, brick]
  properties:
    lower_limit_mm: {name: 测量下限 | Lower limit, is: lower limit, unit: mm, possible: ≥ 0, default: 0}
    upper_limit_mm: {name: 测量上限 | Upper limit, is: upper limit, unit: mm, possible: 100 mm ~ 500 mm}
    division_mm:
      name: 分度值 | Division
      is: division
      unit: mm
      positive: true
      optional: true
  checks:
    - property: division_mm
      require: OR(division_mm = 0.5 mm, division_mm = 0.1 mm)
      message: 分度值应为 0.5 mm（主尺）或 0.1 mm（弯曲度尺）。 | The division must be 0.5 mm, or 0.1 mm for the bend scale.
  facts:
    - {name: 弯曲度尺测量范围 | Range of the bend scale, text: (-15～30) mm}
    - {name: 弯曲度尺分度值 | Division of the bend scale, text: 0.1 mm}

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
    limit: ≤ 80 %
    flag: humidity
  soak_min:
    name: 平衡温度时间 | Soak time
    unit: min
    possible: ≥ 0
    limit: ≥ IF(upper_limit_mm <= 250 mm, 60 min, 90 min)
    flag: soak

gauge_blocks:
  classes: [grade-3, order-5]

standards:
  microscope:
    kind: tool-microscope
    mpe: 3 μm
    or: [{kind: reading-microscope, mpe: 10 μm}]
  specimens: {kind: roughness-specimens}
  straightedge: {kind: straightedge, mpe: 1 μm}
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
  mark_widths: [mark_widths_mm.main, mark_widths_mm.bend, mark_widths_mm.vernier]
  # A face's flatness is its largest gap in the middle plus its largest gap at the ends.
  bend_face: SUM(MAX(flatness_mm.bend.middle), MAX(flatness_mm.bend.ends))
  left_side_face: SUM(MAX(flatness_mm.left_side.middle), MAX(flatness_mm.left_side.ends))
  right_side_face: SUM(MAX(flatness_mm.right_side.middle), MAX(flatness_mm.right_side.ends))
  left_base_face: SUM(MAX(flatness_mm.left_base.middle), MAX(flatness_mm.left_base.ends))
  right_base_face: SUM(MAX(flatness_mm.right_base.middle), MAX(flatness_mm.right_base.ends))
  # The text's points, or as many evenly spaced ones for a size that it omits.
  span: upper_limit_mm - lower_limit_mm
  listed_size: OR(upper_limit_mm = 250 mm, upper_limit_mm = 500 mm)
  listed_points: IF(upper_limit_mm <= 250 mm, [80, 161.5, 240], [100, 200, 291.5, 375, 490]) * 1 mm
  n: COUNT(listed_points)
  main_points: >-
    IF(AND(listed_size, lower_limit_mm <= MIN(listed_points)), listed_points,
    upper_limit_mm - FLOOR(span / n, 1 mm) * (n - SEQUENCE(n)))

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
    standards: [microscope]
    readings:
      mark_widths_mm.main:
        row: 主尺 | Main scale
        unit: mm
        count: 3+
        possible: ≥ 0
        usual: 0.03 mm ~ 0.4 mm
      mark_widths_mm.bend: {like: mark_widths_mm.main, row: 弯曲度尺 | Bend scale}
      mark_widths_mm.vernier: {like: mark_widths_mm.main, row: 游标尺 | Vernier}
    results:
      mark_width_main_mm:
        name: 主尺 | Main scale
        value: MIN(mark_widths_mm.main)
        up_to: MAX(mark_widths_mm.main)
        unit: mm
        limit: 0.08 mm ~ 0.18 mm
        flag: mark_width
        listed: as detail
      mark_width_bend_mm:
        like: mark_width_main_mm
        name: 弯曲度尺 | Bend scale
        value: MIN(mark_widths_mm.bend)
        up_to: MAX(mark_widths_mm.bend)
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
        limit: ≤ 0.05 mm
        flag: mark_width_difference

  - name: 测量面的表面粗糙度 | Roughness of the measuring faces
    standards: [specimens]
    readings:
      roughness_um:
        unit: μm
        count: 1+
        captions: [弯曲度尺 | Bend scale, 侧面 | Sides, 底面 | Bases]
        possible: ≥ 0
        usual: 0.01 μm ~ 3.2 μm
        bounds: true
    results:
      roughness_um:
        name: Ra
        unit: μm
        value: MAX(roughness_um)
        limit: ≤ 0.8 μm
        flag: roughness

  - name: 测量面的平面度 | Flatness of the measuring faces
    standards: [straightedge]
    readings:
      flatness_mm.bend.middle:
        row: 弯曲度尺 | Bend scale
        name: 中间间隙 | Mid gap
        unit: mm
        count: 1+
        possible: ≥ 0
        usual: ≤ 0.009 mm
        bounds: true
      flatness_mm.bend.ends: {like: flatness_mm.bend.middle, name: 两端间隙 | End gap, same_row: true}
      flatness_mm.left_side.middle: {like: flatness_mm.bend.middle, row: 左侧面 | Left side}
      flatness_mm.left_side.ends: {like: flatness_mm.bend.ends}
      flatness_mm.right_side.middle: {like: flatness_mm.bend.middle, row: 右侧面 | Right side}
      flatness_mm.right_side.ends: {like: flatness_mm.bend.ends}
      flatness_mm.left_base.middle: {like: flatness_mm.bend.middle, row: 左底面 | Left base}
      flatness_mm.left_base.ends: {like: flatness_mm.bend.ends}
      flatness_mm.right_base.middle: {like: flatness_mm.bend.middle, row: 右底面 | Right base}
      flatness_mm.right_base.ends: {like: flatness_mm.bend.ends}
    results:
      flatness_bend_mm:
        name: 弯曲度尺 | Bend scale
        value: bend_face
        unit: mm
        limit: ≤ 0.005 mm
        flag: flatness
        listed: as detail
      flatness_left_side_mm:
        like: flatness_bend_mm
        name: 左侧面 | Left side
        value: left_side_face
      flatness_right_side_mm:
        like: flatness_bend_mm
        name: 右侧面 | Right side
        value: right_side_face
      flatness_left_base_mm:
        like: flatness_bend_mm
        name: 左底面 | Left base
        value: left_base_face
      flatness_right_base_mm:
        like: flatness_bend_mm
        name: 右底面 | Right base
        value: right_base_face
      flatness_mm:
        name: 最大值 | Worst face
        unit: mm
        value: MAX(bend_face, left_side_face, right_side_face, left_base_face, right_base_face)
        limit: ≤ 0.005 mm
        flag: flatness

  - name: 弯曲度尺零值误差 | Zero error of the bend scale
    standards: [plate]
    readings:
      zero_mark_mm:
        row: “零”标记 | Zero mark
        unit: mm
        count: 3+
        captions: [左 | Left, 中 | Middle, 右 | Right]
        usual: ± 0.09 mm
        # The text gives no figure for marks that coincide to the eye. We take ±0.005 mm.
        words: [{name: 重合 | Coincident, means: ± 0.005 mm}]
      tail_mark_mm: {like: zero_mark_mm, row: “尾”标记 | Tail mark}
    results:
      zero_mark_mm:
        name: “零”标记 | Zero mark
        unit: mm
        value: MAXABS(zero_mark_mm)
        limit: ± 0.01 mm
        flag: zero_error
      tail_mark_mm:
        name: “尾”标记 | Tail mark
        unit: mm
        value: MAXABS(tail_mark_mm)
        limit: ± 0.03 mm
        flag: zero_error

  - name: 主尺零值误差 | Zero error of the main scale
    readings:
      main_zero_mm:
        row: “零”标记 | Zero mark
        unit: mm
        count: 1+
        usual: ± 0.09 mm
        words: [{name: 重合 | Coincident, means: ± 0.005 mm}]
    results:
      main_zero_mm:
        name: “零”标记 | Zero mark
        unit: mm
        value: MAXABS(main_zero_mm)
        limit: ± 0.05 mm
        flag: zero_error

series:
  main:
    name: 主尺示值误差 | Indication error of the main scale
    unit: mm
    range: lower_limit_mm ~ upper_limit_mm
    points: main_points
    prescribed: listed_size
    min_points: n
    stacks: 1
    plausible: 3 mm
    readings:
      readings_mm: {name: 读数值 | Reading, unit: mm, count: 1+, indication: true}
    let:
      L: ABS(nominal)
    results:
      error:
        name: 示值误差 | Indication error
        unit: mm
        model: AVERAGE(readings_mm) + δr - (block_length + δL) + L * (δα * Δt + α * δt)
        limit: ± 0.5 mm
        flag: indication_error
        round_U: CEILING(U, 0.01 mm)
        budget_unit: μm
        budget:
          - input: δr
            source: 主尺估读 | Estimating the main scale
            rectangular: 0.25 mm / 2
          - input: δL
            source: 量块 | Gauge block
            when: blocks = "grade-3"
            length: L
            stacks: [stack_mm, second_stack_mm]
            rectangular: IF(size = 0, 0, BAND(size, block_table.up_to_mm, block_table.te_um))
          - input: δL
            source: 量块 | Gauge block
            when: blocks = "order-5"
            length: L
            stacks: [stack_mm, second_stack_mm]
            normal: IF(size = 0, 0, 0.5 μm + 5e-6 * size)
            divisor: 2.58
          - input: δα
            source: 线膨胀系数差 | Difference in expansion coefficients
            unit: /℃
            triangular: 1e-6 [/℃]
          - input: δt
            source: 与量块的温度差 | Temperature difference from the blocks
            rectangular: 1 ℃

  bend:
    name: 弯曲度尺示值误差 | Indication error of the bend scale
    unit: mm
    range: -15 mm ~ 30 mm
    points: [-2.2 mm, -7.5 mm, -12.8 mm, 9.2 mm, 18.5 mm, 29.8 mm]
    prescribed: true
    stacks: 2
    plausible: 0.8 mm
    standards: [plate]
    readings:
      readings_mm: {name: 读数值 | Reading, unit: mm, count: 1+, indication: true}
    let:
      L: ABS(nominal)
    results:
      error:
        name: 示值误差 | Indication error
        unit: mm
        model: AVERAGE(readings_mm) + δr - (block_length + δL) + L * (δα * Δt + α * δt)
        limit: ± 0.1 mm
        flag: indication_error
        round_U: CEILING(U, 0.01 mm)
        budget_unit: μm
        budget:
          - input: δr
            source: 弯曲度尺对线 | Aligning the bend scale
            rectangular: 0.05 mm / 2
          - input: δL
            source: 量块 | Gauge block
            when: blocks = "grade-3"
            length: L
            stacks: [stack_mm, second_stack_mm]
            rectangular: IF(size = 0, 0, BAND(size, block_table.up_to_mm, block_table.te_um))
          - input: δL
            source: 量块 | Gauge block
            when: blocks = "order-5"
            length: L
            stacks: [stack_mm, second_stack_mm]
            normal: IF(size = 0, 0, 0.5 μm + 5e-6 * size)
            divisor: 2.58
          - input: δα
            source: 线膨胀系数差 | Difference in expansion coefficients
            unit: /℃
            triangular: 1e-6 [/℃]
          - input: δt
            source: 与量块的温度差 | Temperature difference from the blocks
            rectangular: 1 ℃

page:
  - note: "外观及各部分相互作用：{appearance} | Appearance and function: {appearance}"
    when: NOT(ISBLANK(appearance))
  - items:
      - name: 标尺标记的宽度和宽度差 | Mark width and its difference
        results: [mark_width_main_mm, mark_width_bend_mm, mark_width_vernier_mm, mark_width_difference_mm]
      - name: 测量面的表面粗糙度 Ra | Roughness of the measuring faces
        results: [roughness_um]
      - name: 测量面的平面度 | Flatness of the measuring faces
        results: [flatness_mm]
      - name: 弯曲度尺零值误差 | Zero error of the bend scale
        results: [zero_mark_mm, tail_mark_mm]
      - name: 主尺零值误差（“零”标记） | Zero error of the main scale
        results: [main_zero_mm]
  - {points: bend, number: 6.1}
  - {points: main, number: 6.2}
  - note: 主尺示值误差校准结果的不确定度：{main.U} | Uncertainty, main scale
  - note: 弯曲度尺示值误差校准结果的不确定度：{bend.U} | Uncertainty, bend scale

examples:
  - name: 附录 B、C 的两点，读数为假设 | The points of appendices B and C, with made-up readings
    record:
      instrument: {upper_limit_mm: 500}
      blocks: grade-3
      points:
        - {series: bend, nominal_mm: 29.8, readings_mm: [29.85]}
        - {series: main, nominal_mm: 490, readings_mm: [489.4]}
    expect:
      points.0.error: 0.05
      points.0.error_limit: ±0.1
      points.0.uc_um: 14.5
      points.0.U: 0.03
      points.1.error: -0.60
      points.1.error_limit: ±0.5
      points.1.uc_um: 73
      points.1.U: 0.15
      outside: [indication_error]
      verdict: none
  - name: 各项结果及其限值 | The items and their limits
    record:
      instrument: {upper_limit_mm: 250}
      environment: {temperature_c: 25.1, humidity_pct: 80, soak_min: 59}
      readings:
        mark_widths_mm: {main: [0.08, 0.12, 0.12], bend: [0.12, 0.12, 0.14], vernier: [0.10, 0.11, 0.12]}
        zero_mark_mm: [0.005, -0.01, 0.01]
        tail_mark_mm: [0.01, 0.02, -0.04]
    expect:
      results.mark_width_difference_mm: 0.06
      results.zero_mark_mm: -0.01
      results.tail_mark_mm: -0.04
      outside: [mark_width_difference, zero_error]
      deviations: [soak, temperature]
