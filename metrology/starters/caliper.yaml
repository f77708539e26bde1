language: 1
id: starter-caliper
version: 1
name: 通用卡尺校准 | Caliper calibration
code: "?"
specification: "?"
convention: >-
  示值误差 = 卡尺示值 − 量块长度；外量爪取里端、外端两个示值中偏离较大者。 |
  Error = indication − gauge block length. For the outside jaws, the worse of the readings at the root and the tip counts.
below_a_thousand: [μm, N, ℃, "%"]

instrument:
  id: caliper
  name: 通用卡尺 | General-purpose caliper
  words: [游标卡尺, 带表卡尺, 数显卡尺, 电子卡尺, vernier caliper, dial caliper, digital caliper]
  properties:
    kind:
      name: 型式 | Kind
      choices:
        vernier: {name: 游标 | Vernier, weaker_words: [游标, vernier]}
        dial: {name: 带表 | Dial, words: [带表, 表盘, dial]}
        digital: {name: 数显 | Digital, words: [数显, 数字, 电子, digital, electronic]}
    lower_limit_mm: {name: 测量下限 | Lower limit, is: lower limit, unit: mm, possible: ≥ 0}
    upper_limit_mm: {name: 测量上限 | Upper limit, is: upper limit, unit: mm, positive: true, possible: ≤ 1000 mm}
    division_mm:
      name: 分度值或分辨力 | Division or resolution
      is: division
      unit: mm
      positive: true
      possible: ≤ 1 mm
    no_inside_jaws: {name: 无内量爪 | Has no inside jaws, switch: true}
    no_depth_rod: {name: 无深度测量杆 | Has no depth rod, switch: true}
    auto_off: {name: 带自动关机 | Powers off by itself, switch: true}

conditions:
  temperature_c: {name: 温度 | Temperature, unit: ℃, possible: ≥ -273 ℃, usual: 5 ℃ ~ 40 ℃, limit: "?"}
  humidity_pct: {name: 相对湿度 | Relative humidity, unit: "%", possible: 0 ~ 100 %, usual: 10 % ~ 100 %, limit: "?"}
  soak_min: {name: 平衡温度时间 | Soak time, unit: min, possible: ≥ 0, limit: "?"}

gauge_blocks:
  classes: [grade-3, order-5]

kinds:
  outside-micrometer:
    name: 外径千分尺 | Outside micrometer
    unit: mm
    correction_unit: μm
    mpe: true

standards:
  straightedge: {kind: straightedge, mpe: "?"}
  micrometer: {kind: outside-micrometer, mpe: "?"}
  microscope: {kind: tool-microscope, mpe: "?"}
  plate: {kind: surface-plate, grade: "?"}

tables:
  limits:
    name: 示值最大允许误差（无要求的格填 -） | MPE of the indication (- for no limit)
    columns:
      up_to: {unit: mm, name: 测量上限不大于 | Upper limit up to}
      fine: {unit: mm, name: 分度值不大于 0.02 mm | Division up to 0.02 mm}
      medium: {unit: mm, name: 分度值 0.05 mm | Division 0.05 mm}
      coarse: {unit: mm, name: 分度值 0.1 mm | Division 0.1 mm}
    rows: "?"
  others:
    name: 其他项目的允许值（无要求的格填 -） | Limits of the other items (- for no limit)
    columns:
      division: {unit: mm, name: 分度值不大于 | Division up to}
      flatness: {unit: mm, name: 测量面的平面度 | Flatness of the faces}
      gap: {unit: mm, name: 外量爪的合并间隙 | Gap between the closed jaws}
      inside_low: {unit: mm, name: 内量爪尺寸的下偏差 | Lower deviation of the inside jaws}
      inside_high: {unit: mm, name: 内量爪尺寸的上偏差（与下偏差都填，或都填 -） | Upper deviation of the inside jaws (give both or neither)}
      parallelism: {unit: mm, name: 内量爪的平行度 | Parallelism of the inside jaws}
      depth: {unit: mm, name: 深度示值误差（±） | Error of depth (±)}
      zero_mark: {unit: mm, name: “零”标记重合度（±） | Zero mark (±)}
      tail_mark: {unit: mm, name: “尾”标记重合度（±） | Tail mark (±)}
      variability: {unit: mm, name: 示值变动性 | Variability}
    rows: "?"
  test_points:
    name: 校准点（每点一行） | Points (a row for each)
    columns:
      upper: {unit: mm, name: 测量上限 | Upper limit}
      point: {unit: mm, name: 校准点 | Point}
    rows: "?"
  by_eye:
    name: 目力观察为“重合”时标记的最大偏移 | Largest offset of marks that coincide to the eye
    assumed: 假定目力能察觉大于 0.005 mm 的偏移。 | The eye is taken to notice an offset of more than 0.005 mm.
    columns:
      offset: {unit: mm, name: 偏移（±） | Offset (±)}
    rows:
      - [0.005]
  block_figures:
    name: 量块的极限偏差（按级）或扩展不确定度（按等） | Limit deviation (by grade) or expanded uncertainty (by order) of the blocks
    assumed: >-
      数值转引自公开的量块检定程序，未与规程原文核对。假定不使用表中没有的级别或等别的量块。 |
      The figures are second-hand, from a public verification program. No block of a class that the table lacks is taken to be used.
    columns:
      class: {unit: text, name: 级（grade）或等（order） | Grade or order}
      up_to: {unit: mm, name: 标称长度不大于 | Nominal length up to}
      bound: {unit: μm, name: 极限偏差或 U | Limit deviation or U}
    rows:
      - [grade-3, 10, 1.00]
      - [grade-3, 25, 1.20]
      - [grade-3, 50, 1.60]
      - [grade-3, 75, 2.00]
      - [grade-3, 100, 2.50]
      - [grade-3, 150, 3.00]
      - [grade-3, 200, 4.00]
      - [grade-3, 250, 5.00]
      - [grade-3, 300, 6.00]
      - [grade-3, 400, 7.00]
      - [grade-3, 500, 9.00]
      - [grade-3, 600, 11.00]
      - [grade-3, 700, 12.00]
      - [grade-3, 800, 14.00]
      - [grade-3, 900, 15.00]
      - [grade-3, 1000, 17.00]
      - [order-5, 10, 0.60]
      - [order-5, 25, 0.60]
      - [order-5, 50, 0.80]
      - [order-5, 75, 0.90]
      - [order-5, 100, 1.00]
      - [order-5, 150, 1.20]
      - [order-5, 200, 1.50]
      - [order-5, 250, 1.80]
      - [order-5, 300, 2.00]
      - [order-5, 400, 2.50]
      - [order-5, 500, 3.00]
      - [order-5, 600, 3.50]
      - [order-5, 700, 4.00]
      - [order-5, 800, 4.50]
      - [order-5, 900, 5.00]
      - [order-5, 1000, 5.50]

figures:
  reading_step:
    name: 带表式估读到分度值的比例 | Fraction of a division to which a dial is read
    unit: 1
    value: 0.5
    assumed: 假定指针估读到分度值的 1/2；游标式和数显式按一个分度计。 | A pointer is taken to be read to half a division. A vernier or a display is read to a whole one.
  pooled_s:
    name: 单次读数的合并标准差（分度值的倍数） | Pooled standard deviation of one reading (in divisions)
    unit: 1
    value: 0.3
    assumed: 假定此值与本实验室重复性试验的结果相符。 | It is taken to agree with the laboratory's own repeatability test.
  expansion:
    name: 线膨胀系数 | Expansion coefficient
    unit: /℃
    value: 0.0000115
    assumed: 假定量具和量块都是钢制的。 | The instrument and the blocks are taken to be of steel.
  expansion_difference:
    name: 与量块的线膨胀系数之差的界限 | Bound of the difference in expansion coefficient from the blocks
    unit: /℃
    value: 0.000002
    assumed: 假定两者各在 ±1×10⁻⁶/℃ 内，其差服从三角分布。 | Each is taken to be within ±1×10⁻⁶/℃, so their difference is triangular.
  temperature_offset:
    name: 室温偏离 20 ℃ 的界限 | Bound of the room's offset from 20 ℃
    unit: ℃
    value: 5
    assumed: 假定温度偏离不超过环境条件允许的范围；实测偏离更大时按实测值计算。 | The offset is taken to be within what the conditions allow. A larger offset of the room itself counts instead.
  temperature_difference:
    name: 与量块的温度差的界限 | Bound of the difference in temperature from the blocks
    unit: ℃
    value: 0.5
    assumed: 假定平衡温度后两者相差不超过 0.5 ℃。 | The two are taken to be within 0.5 ℃ after the soak.
  block_k:
    name: 按等使用的量块的包含因子 | Coverage factor of blocks that are used by order
    unit: 1
    value: 2.58
    assumed: 假定量块的扩展不确定度对应 99 % 的包含概率，且服从正态分布。 | The blocks' U is taken to cover 99 % of a normal distribution.

let:
  row: BAND(upper_limit_mm, limits.up_to, SEQUENCE(COUNT(IFBLANK(limits.up_to, 0))))
  other_row: BAND(division_mm, others.division, SEQUENCE(COUNT(IFBLANK(others.division, 0))))
  mpe: >-
    IFS(division_mm <= 0.02 mm, INDEX(limits.fine, row),
    division_mm <= 0.05 mm, INDEX(limits.medium, row),
    TRUE, INDEX(limits.coarse, row))
  reading_half_width: IF(kind = "dial", reading_step, 1) * division_mm / 2
  α: expansion
  Δt: MAX(temperature_offset, ABS(temperature_c - 20 ℃))
  block_up_to: FILTER(block_figures.up_to, block_figures.class = blocks)
  block_bound: FILTER(block_figures.bound, block_figures.class = blocks)

items:
  - name: 外观及各部分相互作用 | Appearance and function
    required: to submit
    readings:
      appearance: {judged: true}
    results:
      appearance: {name: 外观及各部分相互作用 | Appearance and function, fails: appearance = "fail"}

  - name: 测量面的平面度 | Flatness of the measuring faces
    standards: [straightedge]
    readings:
      flatness_mm:
        unit: mm
        count: 2+
        captions: [固定量爪 | Fixed jaw, 活动量爪 | Sliding jaw]
        possible: ≥ 0
        usual: ≤ 0.02 mm
        bounds: true
    results:
      flatness_mm:
        name: 测量面的平面度 | Flatness of the measuring faces
        unit: mm
        value: MAX(flatness_mm)
        limit: ≤ INDEX(others.flatness, other_row)
        limit_when: NOT(ISBLANK(INDEX(others.flatness, other_row)))

  - name: 外量爪的平行度（合并间隙） | Parallelism of the outside jaws (gap when closed)
    readings:
      gap_mm:
        unit: mm
        count: 2
        captions: [紧固 | Clamped, 松开 | Loose]
        possible: ≥ 0
        usual: ≤ 0.05 mm
        bounds: true
    results:
      gap_mm:
        name: 合并间隙 | Gap when closed
        unit: mm
        value: MAX(gap_mm)
        limit: ≤ INDEX(others.gap, other_row)
        limit_when: NOT(ISBLANK(INDEX(others.gap, other_row)))

  - name: 内量爪的尺寸和平行度 | Size and parallelism of the inside jaws
    when: NOT(no_inside_jaws)
    standards: [micrometer]
    readings:
      inside_nominal_mm: {row: 基本尺寸或所夹量块 | Nominal size or block held, unit: mm, positive: true}
      inside_mm:
        row: 实测尺寸 | Measured size
        unit: mm
        count: 2+
        captions: [里端 | Root, 外端 | Tip]
        positive: true
        scatter: 0.1 mm
    results:
      inside_deviation_mm:
        name: 尺寸偏差 | Deviation
        unit: mm
        value: MIN(inside_mm) - inside_nominal_mm
        up_to: MAX(inside_mm) - inside_nominal_mm
        limit: INDEX(others.inside_low, other_row) ~ INDEX(others.inside_high, other_row)
        limit_when: COUNT(INDEX(others.inside_low, other_row), INDEX(others.inside_high, other_row)) > 0
      inside_parallelism_mm:
        name: 平行度 | Parallelism
        unit: mm
        when: COUNT(inside_mm) > 1
        value: RANGE(inside_mm)
        limit: ≤ INDEX(others.parallelism, other_row)
        limit_when: NOT(ISBLANK(INDEX(others.parallelism, other_row)))

  - name: 零值误差 | Zero error
    when: kind = "vernier"
    measured_with: [microscope]
    readings:
      zero_mark_mm:
        row: “零”标记重合度 | Zero mark
        unit: mm
        usual: ± division_mm
        words: [{name: 重合 | Coincident, means: ± MAX(by_eye.offset)}]
      tail_mark_mm: {like: zero_mark_mm, row: “尾”标记重合度 | Tail mark}
    results:
      zero_mark_mm:
        name: “零”标记 | Zero mark
        unit: mm
        value: zero_mark_mm
        limit: ± INDEX(others.zero_mark, other_row)
        limit_when: NOT(ISBLANK(INDEX(others.zero_mark, other_row)))
      tail_mark_mm:
        name: “尾”标记 | Tail mark
        unit: mm
        value: tail_mark_mm
        limit: ± INDEX(others.tail_mark, other_row)
        limit_when: NOT(ISBLANK(INDEX(others.tail_mark, other_row)))

  - name: 示值变动性 | Variability
    when: kind <> "vernier"
    readings:
      variability_mm: {unit: mm, count: 5+, scatter: 0.3 mm, indication: true}
    results:
      variability_mm:
        name: 示值变动性 | Variability
        unit: mm
        when: COUNT(variability_mm) > 1
        value: RANGE(variability_mm)
        limit: ≤ INDEX(others.variability, other_row)
        limit_when: NOT(ISBLANK(INDEX(others.variability, other_row)))

  - name: 漂移 | Drift
    when: kind = "digital"
    required: NOT(auto_off)
    readings:
      drift_mm: {unit: mm, count: 2+, captions: [开始 | Start], scatter: 0.3 mm, indication: true}
    results:
      drift_mm:
        name: 漂移 | Drift
        unit: mm
        when: COUNT(drift_mm) > 1
        value: RANGE(drift_mm)
        limit: "?"

series:
  outside:
    name: 外量爪的示值误差 | Error of the outside jaws
    unit: mm
    range: lower_limit_mm ~ upper_limit_mm
    points: FILTER(test_points.point, test_points.upper = upper_limit_mm)
    min_points: "?"
    spread_evenly: true
    stacks: 1
    plausible: 0.5 mm
    readings:
      root_mm: {name: 里端示值 | At the root, unit: mm, indication: true}
      tip_mm: {like: root_mm, name: 外端示值 | At the tip}
    let:
      L: nominal
      Lc: block_length + MAXABS(root_mm - block_length, tip_mm - block_length)
    printed_reading: Lc
    results:
      error:
        name: 示值误差 | Error
        unit: mm
        model: Lc + δr - (block_length + δL) + L * (δα * Δt + α * δt)
        limit: ± mpe
        limit_when: NOT(ISBLANK(mpe))
        round_U: CEILING(U, 0.001 mm)
        budget_unit: μm
        budget:
          - {input: δr, source: 测量重复性 | Repeatability, larger: true, normal: pooled_s * division_mm}
          - {input: δr, source: 对线、估读或分辨力 | Reading or resolution, larger: true, rectangular: reading_half_width}
          - input: δL
            source: 量块的极限偏差 | Limit deviation of the blocks
            when: NOT(blocks.by_order)
            length: L
            stacks: [stack_mm, second_stack_mm]
            rectangular: IF(size = 0, 0, BAND(size, block_up_to, block_bound))
          - input: δL
            source: 量块的测量不确定度 | Uncertainty of the blocks
            when: blocks.by_order
            length: L
            stacks: [stack_mm, second_stack_mm]
            normal: IF(size = 0, 0, BAND(size, block_up_to, block_bound))
            divisor: block_k
          - {input: δα, source: 线膨胀系数差 | Difference in expansion coefficients, unit: /℃, triangular: expansion_difference}
          - {input: δt, source: 与量块的温度差 | Temperature difference from the blocks, rectangular: temperature_difference}

  depth:
    name: 深度测量杆的示值误差 | Error of the depth rod
    when: NOT(no_depth_rod)
    unit: mm
    range: 0 ~ upper_limit_mm
    points: "?"
    prescribed: true
    stacks: 2
    plausible: 0.5 mm
    standards: [plate]
    readings:
      depth_mm: {name: 示值 | Reading, unit: mm, indication: true}
    let:
      L: nominal
      Lc: depth_mm
    results:
      error:
        like: error
        limit: ± INDEX(others.depth, other_row)
        limit_when: NOT(ISBLANK(INDEX(others.depth, other_row)))

page:
  - items:
      - {name: 外观及各部分相互作用 | Appearance and function, results: [appearance]}
      - {name: 测量面的平面度 | Flatness of the measuring faces, results: [flatness_mm]}
      - {name: 外量爪的合并间隙 | Gap between the closed outside jaws, results: [gap_mm]}
      - {name: 内量爪的尺寸和平行度 | Size and parallelism of the inside jaws, results: [inside_deviation_mm, inside_parallelism_mm]}
      - {name: 零值误差 | Zero error, results: [zero_mark_mm, tail_mark_mm]}
      - {name: 示值变动性 | Variability, results: [variability_mm]}
      - {name: 漂移 | Drift, results: [drift_mm]}
  - points: outside
    number: 8
    columns: {nominal: , block: , root_mm: , tip_mm: , error: , U: , error_limit: 参考允差 | Reference MPE}
  - points: depth
    number: 9
    columns: {nominal: , block: , depth_mm: , error: , U: , error_limit: 参考允差 | Reference MPE}

examples:
  - name: 0～150 mm、分度值 0.02 mm 的游标卡尺 | A 150 mm vernier caliper with 0.02 mm divisions
    record:
      instrument: {kind: vernier, lower_limit_mm: 0, upper_limit_mm: 150, division_mm: 0.02}
      environment: {temperature_c: 21}
      laboratory: {reading_step: 0.5, pooled_s: 0.3, expansion: 0.0000115, expansion_difference: 0.000002, temperature_offset: 5, temperature_difference: 0.5, block_k: 2.58}
      blocks: grade-3
      readings: {flatness_mm: [0.001, 0.002], inside_nominal_mm: 10, inside_mm: [10.004, 10.010]}
      points:
        - {series: outside, nominal_mm: 121.8, root_mm: 121.82, tip_mm: 121.84}
        - {series: depth, nominal_mm: 20, depth_mm: 19.98}
    expect:
      results.flatness_mm: 0.002
      results.inside_parallelism_mm: 0.006
      points.0.error: 0.040
      points.0.uc_um: 6.28
      points.0.U: 0.013
      points.1.error: -0.020
      points.1.uc_um: 6.04
      points.1.U: 0.013
