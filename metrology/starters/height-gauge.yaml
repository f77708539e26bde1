language: 1
id: starter-height-gauge
version: 1
name: 高度卡尺校准 | Height gauge calibration
code: "?"
specification: "?"
convention: >-
  示值误差 = 高度卡尺示值 − 量块长度；量爪测量面与平板接触时为零位。 |
  Error = indication − gauge block length. Zero is where the scriber's face touches the surface plate.
below_a_thousand: [μm, N, ℃, "%"]

instrument:
  id: height-gauge
  name: 高度卡尺 | Height gauge
  words: [高度尺, 高度游标卡尺, 高度规, 带表高度卡尺, 数显高度卡尺]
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
    auto_off: {name: 带自动关机 | Powers off by itself, switch: true}

conditions:
  temperature_c: {name: 温度 | Temperature, unit: ℃, possible: ≥ -273 ℃, usual: 5 ℃ ~ 40 ℃, limit: "?"}
  humidity_pct: {name: 相对湿度 | Relative humidity, unit: "%", possible: 0 ~ 100 %, usual: 10 % ~ 100 %, limit: "?"}
  soak_min: {name: 平衡温度时间 | Soak time, unit: min, possible: ≥ 0, limit: "?"}

gauge_blocks:
  classes: [grade-3, order-5]

standards:
  plate: {kind: surface-plate, grade: "?"}
  straightedge: {kind: straightedge, mpe: "?"}
  microscope: {kind: tool-microscope, mpe: "?"}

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
      scriber: {unit: mm, name: 量爪测量面的平面度 | Flatness of the scriber}
      base: {unit: mm, name: 底座工作面的平面度 | Flatness of the base}
      parallelism: {unit: mm, name: 量爪与底座的平行度 | Parallelism of scriber and base}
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
  plate_flatness:
    name: 平板所用区域的平面度 | Flatness of the part of the plate that is used
    unit: μm
    value: 3
    assumed: 假定量块与底座所在位置的高度差不超过此值，且与平板的证书相符。 | The blocks and the base are taken to stand level within this, and the plate's certificate to bear that out.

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

  - name: 平面度 | Flatness
    standards: [straightedge]
    readings:
      scriber_mm: {row: 量爪测量面 | Scriber, unit: mm, count: 1+, possible: ≥ 0, usual: ≤ 0.02 mm, bounds: true}
      base_mm: {like: scriber_mm, row: 底座工作面 | Base}
    results:
      scriber_mm:
        name: 量爪测量面 | Scriber
        unit: mm
        value: MAX(scriber_mm)
        limit: ≤ INDEX(others.scriber, other_row)
        limit_when: NOT(ISBLANK(INDEX(others.scriber, other_row)))
      base_mm:
        name: 底座工作面 | Base
        unit: mm
        value: MAX(base_mm)
        limit: ≤ INDEX(others.base, other_row)
        limit_when: NOT(ISBLANK(INDEX(others.base, other_row)))

  - name: 量爪测量面与底座工作面的平行度 | Parallelism of the scriber and the base
    standards: [plate]
    readings:
      parallelism_mm:
        row: 各高度处里、外端之差 | Root less tip, at each height
        unit: mm
        count: 2+
        usual: ± 0.05 mm
    results:
      parallelism_mm:
        name: 平行度 | Parallelism
        unit: mm
        value: MAX(ABS(parallelism_mm))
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
  height:
    name: 示值误差 | Indication error
    unit: mm
    range: lower_limit_mm ~ upper_limit_mm
    points: FILTER(test_points.point, test_points.upper = upper_limit_mm)
    min_points: "?"
    spread_evenly: true
    stacks: 1
    plausible: 0.5 mm
    standards: [plate]
    readings:
      readings_mm: {name: 示值 | Reading, unit: mm, count: 1+, indication: true}
    let:
      L: nominal
    results:
      error:
        name: 示值误差 | Error
        unit: mm
        model: AVERAGE(readings_mm) + δr - (block_length + δL + δp) + L * (δα * Δt + α * δt)
        limit: ± mpe
        limit_when: NOT(ISBLANK(mpe))
        round_U: CEILING(U, 0.001 mm)
        budget_unit: μm
        budget:
          - {input: δr, source: 测量重复性 | Repeatability, larger: true, normal: pooled_s * division_mm, divisor: SQRT(COUNT(readings_mm))}
          - {input: δr, source: 对线、估读或分辨力 | Reading or resolution, larger: true, rectangular: reading_half_width}
          - input: δL
            source: 量块的极限偏差 | Limit deviation of the blocks
            when: NOT(blocks.by_order)
            length: L
            stacks: [stack_mm]
            rectangular: IF(size = 0, 0, BAND(size, block_up_to, block_bound))
          - input: δL
            source: 量块的测量不确定度 | Uncertainty of the blocks
            when: blocks.by_order
            length: L
            stacks: [stack_mm]
            normal: IF(size = 0, 0, BAND(size, block_up_to, block_bound))
            divisor: block_k
          - {input: δp, source: 平板的平面度 | Flatness of the plate, rectangular: plate_flatness}
          - {input: δα, source: 线膨胀系数差 | Difference in expansion coefficients, unit: /℃, triangular: expansion_difference}
          - {input: δt, source: 与量块的温度差 | Temperature difference from the blocks, rectangular: temperature_difference}

page:
  - items:
      - {name: 外观及各部分相互作用 | Appearance and function, results: [appearance]}
      - {name: 平面度 | Flatness, results: [scriber_mm, base_mm]}
      - {name: 量爪测量面与底座工作面的平行度 | Parallelism of the scriber and the base, results: [parallelism_mm]}
      - {name: 零值误差 | Zero error, results: [zero_mark_mm, tail_mark_mm]}
      - {name: 示值变动性 | Variability, results: [variability_mm]}
      - {name: 漂移 | Drift, results: [drift_mm]}
  - points: height
    number: 7
    columns: {nominal: , block: , reading: , error: , U: , error_limit: 参考允差 | Reference MPE}

examples:
  - name: 0～300 mm、分度值 0.02 mm 的游标高度卡尺 | A 300 mm vernier height gauge with 0.02 mm divisions
    record:
      instrument: {kind: vernier, lower_limit_mm: 0, upper_limit_mm: 300, division_mm: 0.02}
      environment: {temperature_c: 21}
      laboratory: {reading_step: 0.5, pooled_s: 0.3, expansion: 0.0000115, expansion_difference: 0.000002, temperature_offset: 5, temperature_difference: 0.5, block_k: 2.58, plate_flatness: 3}
      blocks: grade-3
      readings: {parallelism_mm: [0.003, -0.004]}
      points:
        - {series: height, nominal_mm: 291.8, readings_mm: [291.82, 291.82]}
    expect:
      results.parallelism_mm: 0.004
      points.0.error: 0.020
      points.0.uc_um: 7.12
      points.0.U: 0.015
