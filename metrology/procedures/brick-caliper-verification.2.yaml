# 砖用卡尺检定规程, JJG(粤), in its draft for approval. The laboratory enters the code.
language: 1
id: brick-caliper-verification
version: 2
name: 砖用卡尺检定 | Brick caliper verification
specification: 砖用卡尺检定规程 | Verification Regulation of Calipers for Measuring Brick
convention: >-
  示值误差 = 读数值 − 量块长度；零位以下的点及其读数、量块长度均取负号。 |
  Error = reading − gauge block length. Below zero the point, its reading and the block's length are all negative.
below_a_thousand: [mm, μm, N, ℃, "%"]

verification:
  kinds:
    initial: 首次检定 | Initial verification
    subsequent: 后续检定 | Subsequent verification
    in-service: 使用中检查 | In-service check
  without_certificate: [in-service]
  valid_months: 12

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
    - {name: 副标尺测量范围 | Range of the secondary scale, text: (-15～30) mm}
    - {name: 副标尺分度值 | Division of the secondary scale, text: 0.1 mm}

conditions:
  temperature_c:
    name: 温度 | Temperature
    unit: ℃
    possible: ≥ -273 ℃
    usual: 5 ℃ ~ 40 ℃
    limit: 20 ℃ ± 10 ℃
    flag: temperature
  humidity_pct:
    name: 相对湿度 | Relative humidity
    unit: "%"
    possible: 0 ~ 100 %
    usual: 10 % ~ 100 %
    limit: ≤ 70 %
    flag: humidity
  soak_min:
    name: 平衡温度时间 | Soak time
    unit: min
    possible: ≥ 0
    required: false

gauge_blocks:
  classes: [grade-3]

standards:
  feeler: {kind: feeler-gauge, mpe: 8 μm}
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
  Δt: MAX(10 ℃, ABS(temperature_c - 20 ℃))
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
  listed_points: IF(upper_limit_mm <= 250 mm, [80, 150, 250], [100, 200, 300, 400, 500]) * 1 mm
  n: COUNT(listed_points)
  main_points: >-
    IF(AND(listed_size, lower_limit_mm <= MIN(listed_points)), listed_points,
    upper_limit_mm - FLOOR(span / n, 1 mm) * (n - SEQUENCE(n)))

items:
  - name: 外观 | Appearance
    readings:
      appearance: {judged: true}
    results:
      appearance:
        name: 外观 | Appearance
        fails: appearance = "fail"

  - name: 各部分相对位置 | Relative position of the parts
    standards: [feeler]
    readings:
      vernier_gap_mm: {unit: mm, possible: ≥ 0, usual: ≤ 0.9 mm, bounds: true}
    results:
      vernier_gap_mm:
        name: 游标棱边至尺身的距离 | Gap from vernier edge to scale
        unit: mm
        value: vernier_gap_mm
        limit: ≤ 0.3 mm
        flag: vernier_gap

  - name: 标尺标记的宽度和宽度差 | Mark width and its difference
    required: verification = "initial"
    standards: [microscope]
    readings:
      mark_widths_mm.main:
        row: 主标尺 | Main scale
        unit: mm
        count: 3+
        possible: ≥ 0
        usual: 0.03 mm ~ 0.4 mm
      mark_widths_mm.bend: {like: mark_widths_mm.main, row: 副标尺 | Secondary scale}
      mark_widths_mm.vernier: {like: mark_widths_mm.main, row: 游标尺 | Vernier}
    results:
      mark_width_main_mm:
        name: 主标尺 | Main scale
        value: MIN(mark_widths_mm.main)
        up_to: MAX(mark_widths_mm.main)
        unit: mm
        limit: 0.08 mm ~ 0.18 mm
        flag: mark_width
        listed: as detail
      mark_width_bend_mm:
        like: mark_width_main_mm
        name: 副标尺 | Secondary scale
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
    required: verification = "initial"
    standards: [specimens]
    readings:
      roughness_um:
        unit: μm
        count: 1+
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
    required: verification <> "in-service"
    standards: [straightedge]
    readings:
      flatness_mm.bend.middle:
        row: 副标尺 | Secondary scale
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
        name: 副标尺测量面 | Secondary scale face
        value: bend_face
        unit: mm
        limit: ≤ 0.005 mm
        flag: flatness
        listed: as detail
      flatness_sides_mm:
        like: flatness_bend_mm
        name: 左、右支脚侧面测量面 | Side faces of the legs
        value: MAX(left_side_face, right_side_face)
      flatness_bases_mm:
        like: flatness_bend_mm
        name: 底部测量基面 | Base faces
        value: MAX(left_base_face, right_base_face)
      flatness_mm:
        name: 最大值 | Worst face
        unit: mm
        value: MAX(bend_face, left_side_face, right_side_face, left_base_face, right_base_face)
        limit: ≤ 0.005 mm
        flag: flatness

  - name: 副标尺零值误差 | Zero error of the secondary scale
    required: verification <> "in-service"
    standards: [plate]
    readings:
      zero_mark_mm:
        row: “零”标记 | Zero mark
        unit: mm
        count: 1+
        usual: ± 0.09 mm
        # The text gives no figure for marks that coincide to the eye. We take ±0.005 mm.
        words: [{name: 重合 | Coincident, means: ± 0.005 mm}]
      tail_mark_mm: {like: zero_mark_mm, row: “尾”标记 | Tail mark}
    results:
      zero_mark_mm:
        name: “零”标记 | Zero mark
        unit: mm
        value: MAXABS(zero_mark_mm)
        limit: ± 0.03 mm
        flag: zero_error
      tail_mark_mm:
        name: “尾”标记 | Tail mark
        unit: mm
        value: MAXABS(tail_mark_mm)
        limit: ± 0.05 mm
        flag: zero_error

series:
  main:
    name: 主标尺示值误差 | Indication error of the main scale
    unit: mm
    range: lower_limit_mm ~ upper_limit_mm
    points: main_points
    min_points: n
    spread_evenly: true
    # Clause 5.3.7 spreads the points over the range: within a fifth of each end, or as near as its own.
    ends: MAX(MIN(main_points), lower_limit_mm + span / 5) ~ upper_limit_mm - span / 5
    stacks: 1
    plausible: 3 mm
    readings:
      readings_mm: {name: 读数值 | Reading, unit: mm, count: 1+, indication: true}
    let:
      L: ABS(nominal)
      # Clause 5.3.7.1 judges each reading, so the worst one counts.
      worst: block_length + MAXABS(readings_mm - block_length)
    printed_reading: XLOOKUP(worst, readings_mm, readings_mm)
    results:
      error:
        name: 示值误差 | Indication error
        unit: mm
        model: worst + δr - (block_length + δL) + L * (δα * Δt + α * δt)
        limit: ± 0.5 mm
        flag: indication_error
        round_U: CEILING(U, 0.01 mm)
        budget_unit: μm
        budget:
          - input: δr
            source: 主标尺估读 | Estimating the main scale
            triangular: 0.2 mm
          - input: δL
            source: 量块 | Gauge block
            length: L
            stacks: [stack_mm]
            two-point: IF(size = 0, 0, BAND(size, block_table.up_to_mm, block_table.te_um))
          - input: δα
            source: 线膨胀系数差 | Difference in expansion coefficients
            unit: /℃
            triangular: 2e-6 [/℃]
          - input: δt
            source: 与量块的温度差 | Temperature difference from the blocks
            rectangular: 1 ℃

  bend:
    name: 副标尺示值误差 | Indication error of the secondary scale
    unit: mm
    range: -15 mm ~ 30 mm
    points: [-10 mm, 10 mm, 30 mm]
    min_points: 3
    spread_evenly: true
    ends: -6 mm ~ 21 mm
    stacks: 2
    plausible: 0.8 mm
    standards: [plate]
    readings:
      readings_mm: {name: 读数值 | Reading, unit: mm, count: 1+, indication: true}
    let:
      L: ABS(nominal)
      # Clause 5.3.7.1 judges each reading, so the worst one counts.
      worst: block_length + MAXABS(readings_mm - block_length)
    printed_reading: XLOOKUP(worst, readings_mm, readings_mm)
    results:
      error:
        name: 示值误差 | Indication error
        unit: mm
        model: worst + δr - (block_length + δL + δp) + L * (δα * Δt + α * δt)
        limit: ± 0.2 mm
        flag: indication_error
        round_U: CEILING(U, 0.01 mm)
        budget_unit: μm
        budget:
          # B.4.1 prints 0.05/√3 as 0.021. We follow the formula, which gives the larger U.
          - input: δr
            source: 副标尺对线 | Aligning the secondary scale
            rectangular: 0.05 mm
          - input: δL
            source: 量块 | Gauge block
            length: L
            stacks: [stack_mm]
            two-point: IF(size = 0, 0, BAND(size, block_table.up_to_mm, block_table.te_um))
          - input: δL
            source: 第二组量块 | Second stack
            when: nominal > 0
            length: L
            stacks: [second_stack_mm]
            two-point: IF(size = 0, 0, BAND(size, block_table.up_to_mm, block_table.te_um))
          - input: δp
            source: 平板平面度 | Flatness of the surface plate
            rectangular: 5 μm
          - input: δα
            source: 线膨胀系数差 | Difference in expansion coefficients
            unit: /℃
            triangular: 2e-6 [/℃]
          - input: δt
            source: 与量块的温度差 | Temperature difference from the blocks
            rectangular: 1 ℃

page:
  - list:
      - {name: 一、外观 | Appearance, results: [appearance]}
      - {name: 二、各部分相对位置 | Relative position of the parts, results: [vernier_gap_mm]}
      - name: 三、标尺标记宽度和宽度差 | Mark width and its difference
        text: ({mark_width_min_mm:number}～{mark_width_max_mm:number}) mm；{mark_width_difference_mm}
      - {name: 四、测量面的表面粗糙度 | Roughness, text: "Ra {roughness_um}"}
      - {name: 五、测量面的平面度 | Flatness}
      - {name: 副标尺测量面的平面度 | Secondary scale face, results: [flatness_bend_mm], indented: true}
      - {name: 左、右支脚侧面测量面的平面度 | Side faces of the legs, results: [flatness_sides_mm], indented: true}
      - {name: 底部测量基面的平面度 | Base faces, results: [flatness_bases_mm], indented: true}
      - name: 六、副标尺零值误差 | Zero error of the secondary scale
        text: “零”标记 {zero_mark_mm}；“尾”标记 {tail_mark_mm}
      - {name: 七、示值误差 | Indication error}
  - points: main
    name: 主标尺示值误差 | Main scale
    columns: {nominal: , reading: 读数值 | Reading, error: 示值误差 | Error}
  - points: bend
    name: 副标尺示值误差 | Secondary scale
    columns: {nominal: , reading: 读数值 | Reading, error: 示值误差 | Error}
    by_sign: [-15～0, 0～30]
  - note: >-
      示值误差的扩展不确定度：主标尺 {main.U}；副标尺 {bend.U} |
      Expanded uncertainty of the errors: main scale; secondary scale.
  - verdict

examples:
  - name: 附录 A、B 的两点，读数为假设 | The points of appendices A and B, with made-up readings
    note: B.4.1 把 0.05/√3 印成 0.021，故原文的 U 为 0.05 mm。 | B.4.1 prints 0.05/√3 as 0.021, so the text's U is 0.05 mm.
    record:
      verification: initial
      instrument: {upper_limit_mm: 500}
      blocks: grade-3
      points:
        - {series: main, nominal_mm: 500, readings_mm: [500.5]}
        - {series: bend, nominal_mm: 30, readings_mm: [29.9]}
    expect:
      points.0.error: 0.50
      points.0.uc_um: 83
      points.0.U: 0.17
      points.1.error: -0.10
      points.1.uc_um: 29.10
      points.1.U: 0.06
      outside: none
  - name: 恰在限值上为合格 | A value on its limit passes
    record:
      verification: in-service
      date: 2026-01-05
      instrument: {lower_limit_mm: 45, upper_limit_mm: 250}
      environment: {temperature_c: 20, humidity_pct: 50}
      blocks: grade-3
      readings: {appearance: pass, vernier_gap_mm: 0.3}
      points:
        - {series: main, nominal_mm: 80, readings_mm: [80.5]}
        - {series: main, nominal_mm: 150, readings_mm: [150.0]}
        - {series: main, nominal_mm: 250, readings_mm: [249.5]}
        - {series: bend, nominal_mm: -10, readings_mm: [-10.0]}
        - {series: bend, nominal_mm: 10, readings_mm: [10.2]}
        - {series: bend, nominal_mm: 30, readings_mm: [30.0]}
    expect:
      points.0.error_limit: ±0.5
      points.4.error_limit: ±0.2
      verdict: pass
  - name: 一点超差即不合格 | One point beyond its limit fails
    record:
      verification: in-service
      date: 2026-01-05
      instrument: {lower_limit_mm: 45, upper_limit_mm: 250}
      environment: {temperature_c: 20, humidity_pct: 50}
      blocks: grade-3
      readings: {appearance: pass, vernier_gap_mm: 0.3}
      points:
        - {series: main, nominal_mm: 80, readings_mm: [80.6]}
        - {series: main, nominal_mm: 150, readings_mm: [150.0]}
        - {series: main, nominal_mm: 250, readings_mm: [250.0]}
        - {series: bend, nominal_mm: -10, readings_mm: [-10.0]}
        - {series: bend, nominal_mm: 10, readings_mm: [10.2]}
        - {series: bend, nominal_mm: 30, readings_mm: [30.0]}
    expect:
      outside: [indication_error]
      verdict: fail
  - name: 按最差的读数判定 | The worst reading is judged
    since: 2
    record:
      verification: in-service
      date: 2026-01-05
      instrument: {lower_limit_mm: 45, upper_limit_mm: 250}
      environment: {temperature_c: 20, humidity_pct: 50}
      blocks: grade-3
      readings: {appearance: pass, vernier_gap_mm: 0.3}
      points:
        - {series: main, nominal_mm: 80, readings_mm: [80.6, 80.4]}
        - {series: main, nominal_mm: 150, readings_mm: [150.0]}
        - {series: main, nominal_mm: 250, readings_mm: [250.0]}
        - {series: bend, nominal_mm: -10, readings_mm: [-10.0]}
        - {series: bend, nominal_mm: 10, readings_mm: [10.2]}
        - {series: bend, nominal_mm: 30, readings_mm: [30.0]}
    expect:
      points.0.error: 0.60
      verdict: fail
  - name: 各点未接近两端则没有结论 | Points short of the ends give no verdict
    since: 2
    record:
      verification: in-service
      date: 2026-01-05
      instrument: {lower_limit_mm: 45, upper_limit_mm: 250}
      environment: {temperature_c: 20, humidity_pct: 50}
      blocks: grade-3
      readings: {appearance: pass, vernier_gap_mm: 0.3}
      points:
        - {series: main, nominal_mm: 100, readings_mm: [100]}
        - {series: main, nominal_mm: 135, readings_mm: [135]}
        - {series: main, nominal_mm: 170, readings_mm: [170]}
        - {series: bend, nominal_mm: -10, readings_mm: [-10.0]}
        - {series: bend, nominal_mm: 10, readings_mm: [10.2]}
        - {series: bend, nominal_mm: 30, readings_mm: [30.0]}
    expect:
      verdict: none
