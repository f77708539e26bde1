# 带表卡规校准规范.
language: 1
id: dial-snap-gauge
version: 2
name: 带表卡规校准 | Dial snap gauge calibration
specification: 带表卡规校准规范 | Calibration Specification for Dial Snap Gauges
code: JJF 1253—2010
convention: >-
  示值误差 = 示值 − 量块尺寸；卡规在测量范围下限处对零。 |
  Error = indication − gauge block length. The gauge is zeroed at its lower limit.
below_a_thousand: [mm, μm, N, ℃, "%"]

instrument:
  id: dial-snap-gauge
  name: 带表卡规 | Dial snap gauge
  words: [卡规, snap]
  properties:
    kind:
      name: 型式 | Kind
      choices:
        pointer: {name: 指针式 | Pointer, words: [指针, pointer], weaker_words: [带表, dial]}
        digital: {name: 数显式 | Digital, words: [数显, 数字, 电子, digital, electronic]}
    jaws:
      name: 量爪 | Jaws
      choices:
        external: {name: 外卡规 | External, words: [外卡, 外径, 外测, (外), 内外, external, outside]}
        internal: {name: 内卡规 | Internal, words: [内卡, 内径, 内测, (内), 内外, internal, inside]}
    lower_limit_mm: {name: 测量下限 | Lower limit, is: lower limit, unit: mm, possible: ≥ 0}
    upper_limit_mm: {name: 测量上限 | Upper limit, is: upper limit, unit: mm, possible: 0 ~ 500 mm}
    division_mm: {name: 分度值或分辨力 | Division or resolution, is: division, unit: mm, positive: true}
  checks:
    - property: division_mm
      require: OR(division_mm = table_1.division)
      message: >-
        分度值应为 0.005, 0.01, 0.02, 0.05, 0.1 mm 之一。 |
        The division must be one of 0.005, 0.01, 0.02, 0.05, 0.1 mm.
    - property: upper_limit_mm
      require: AND(span >= 5 mm, span <= 100 mm)
      message: 量程应为 5 mm 至 100 mm。 | The span must be 5 to 100 mm.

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
    limit: ≥ 120 min
    flag: soak

gauge_blocks:
  classes: [grade-3, order-5]
  zeroed_at: lower_limit_mm

standards:
  specimens: {kind: roughness-specimens}
  force_gauge: {kind: force-gauge, mpe: 0.1 N}
  accessories: {kind: block-accessories, when: jaws = "internal"}

tables:
  # The measuring force and its change, by division.
  table_1:
    columns: {division: mm, least: N, greatest: N, change: N}
    rows:
      - [0.005, 0.8, 2.0, 0.8]
      - [0.01, 0.8, 4.0, 1.0]
      - [0.02, 0.8, 4.0, 1.2]
      - [0.05, 1.5, 6.0, 1.5]
      - [0.1, 1.5, 6.0, 1.5]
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
  span: upper_limit_mm - lower_limit_mm
  zero_deviation: IFBLANK(zero_block_mm - lower_limit_mm, 0)
  # The variability has a floor, so that five equal readings don't remove it from the budget.
  v: MAX(RANGE(variability_mm), IF(kind = "digital", division_mm, division_mm / 2))

items:
  - name: 外观及各部分相互作用 | Appearance and function
    required: to submit
    readings:
      appearance: {judged: true}
    results:
      appearance:
        name: 外观及各部分相互作用 | Appearance and function
        fails: appearance = "fail"

  - name: 测量面的表面粗糙度 | Roughness of the measuring faces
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
        limit: ≤ 0.1 μm
        flag: roughness

  - name: 测量力和测量力变化 | Measuring force and its change
    standards: [force_gauge]
    readings:
      force_n:
        unit: N
        count: 2+
        captions: [下限处 | Lower end, 上限处 | Upper end]
        possible: ≥ 0
        usual: 0.45 N ~ 7.9 N
    results:
      force_min_n:
        name: 最小 | Least
        unit: N
        value: MIN(force_n)
        limit: >-
          XLOOKUP(division_mm, table_1.division, table_1.least) ~
          XLOOKUP(division_mm, table_1.division, table_1.greatest)
        flag: force
      force_max_n: {like: force_min_n, name: 最大 | Greatest, value: MAX(force_n)}
      force_change_n:
        name: 测量力变化 | Change
        unit: N
        value: RANGE(force_n)
        limit: ≤ XLOOKUP(division_mm, table_1.division, table_1.change)
        flag: force_change

  - name: 工作行程 | Travel
    readings:
      travel_mm: {name: 测量值 | Measured, unit: mm, possible: ≥ 0, usual: span / 2 ~ span * 2}
      travel_by_hand: {name: 手动试验 | Checked by hand, judged: true, same_row: true}
    results:
      travel_mm:
        name: 工作行程 | Travel
        unit: mm
        value: travel_mm
        limit: ≥ span + 0.3 mm
        flag: travel
        optional: true
      travel_by_hand:
        name: 手动试验 | Checked by hand
        fails: travel_by_hand = "fail"
        flag: travel
        optional: true

  - name: 示值变动性 | Variability
    readings:
      variability_mm:
        unit: mm
        count: 5+
        scatter: 0.3 mm
        indication: true
    results:
      variability_mm:
        name: 示值变动性 | Variability
        unit: mm
        when: COUNT(variability_mm) > 1
        value: RANGE(variability_mm)

  - name: 对零量块 | Zeroing block
    required: false
    readings:
      zero_stack_mm: {}
      zero_block_mm:
        name: 量块实际长度 | Certified length
        unit: mm
        possible: ≥ 0
        usual: lower_limit_mm ± 0.02 mm
        same_row: true

series:
  indication:
    name: 示值误差 | Indication error
    unit: mm
    range: lower_limit_mm ~ upper_limit_mm
    points: lower_limit_mm + span * [1, 2, 3, 4] / 4
    prescribed: true
    stacks: 1
    plausible: 0.5 mm
    standards: [accessories]
    readings:
      readings_mm: {name: 读数值 | Reading, unit: mm, count: 1+, indication: true}
    let:
      L: ABS(nominal)
    results:
      error:
        name: 示值误差 | Indication error
        unit: mm
        model: AVERAGE(readings_mm) + δv + (zero_deviation + δA) - (block_length + δL) + L * (δα * Δt + α * δt)
        flag: indication_error
        budget_unit: μm
        budget:
          # The variability acts at zeroing and at reading. Two rectangles of ±v/2 add up to a
          # triangle of ±v, and v/√6 equals the text's √2·(v/2)/√3.
          - input: δv
            source: 示值变动性（两次） | Variability, twice
            triangular: v
          - input: δA
            source: 对零量块 | Zeroing block
            when: blocks = "grade-3"
            length: lower_limit_mm
            stacks: [zero_stack_mm]
            two-point: IF(size = 0, 0, BAND(size, block_table.up_to_mm, block_table.te_um))
          - input: δA
            source: 对零量块 | Zeroing block
            when: blocks = "order-5"
            length: lower_limit_mm
            stacks: [zero_stack_mm]
            normal: IF(size = 0, 0, 0.5 μm + 5e-6 * size)
            divisor: 2.58
          - input: δL
            source: 量块 | Gauge block
            when: blocks = "grade-3"
            length: L
            stacks: [stack_mm]
            two-point: IF(size = 0, 0, BAND(size, block_table.up_to_mm, block_table.te_um))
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
            rectangular: 2 ℃

page:
  - note: "外观及各部分相互作用：{appearance} | Appearance and function: {appearance}"
    when: NOT(ISBLANK(appearance))
  - items:
      - name: 量爪测头测量面的表面粗糙度 Ra | Roughness of the measuring faces
        results: [roughness_um]
      - name: 测量力和测量力变化 | Measuring force and its change
        results: [force_min_n, force_max_n, force_change_n]
      - name: 工作行程 | Travel
        results: [travel_mm, travel_by_hand]
      - name: 示值变动性 | Variability
        results: [variability_mm]
  - {points: indication, number: 5}
  - note: >-
      对零量块的实际长度为 {zero_block_mm}，其偏差已计入各点误差。 |
      The zeroing block's certified length; its deviation is included in each error.
    when: zero_block_mm > 0
  - note: 示值误差的扩展不确定度：{indication.U} | Expanded uncertainty of the indication error

examples:
  - name: 附录 A，外卡规 0.005 mm，读数为假设 | Appendix A, an external 0.005 mm gauge, with made-up readings
    record:
      instrument: {kind: pointer, jaws: external, division_mm: 0.005, lower_limit_mm: 10, upper_limit_mm: 15}
      blocks: grade-3
      readings:
        variability_mm: [10, 10, 10, 10, 10.005]
        force_n: [1.1, 2.0]
        travel_mm: 5.3
      points:
        - {series: indication, nominal_mm: 15, readings_mm: [14.995]}
    expect:
      points.0.error: -0.0050
      points.0.uc_um: 2.6
      points.0.U: 0.0052
      results.force_max_n_limit: 0.8～2.0
      results.force_change_n: 0.9
      results.travel_mm_limit: ≥ 5.3
      outside: [force_change]
