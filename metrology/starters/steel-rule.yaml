language: 1
id: starter-steel-rule
version: 1
name: 钢直尺校准 | Calibration of steel rules
code: "?"
specification: "?"
convention: >-
  示值误差 = 线纹的标称长度 − 从尺端到该线纹在 20 ℃ 时的实际长度。 |
  Error = nominal length of a mark − its actual distance from the rule's end at 20 ℃.

instrument:
  id: steel-rule
  name: 钢直尺 | Steel rule
  words: [钢板尺, 钢皮尺, steel ruler]
  properties:
    length: {name: 标称长度 | Nominal length, is: upper limit, unit: mm, positive: true}
    division: {name: 分度值 | Division, is: division, unit: mm, positive: true, default: 1}

conditions:
  temperature_c: {name: 温度 | Temperature, unit: ℃, usual: 5 ℃ ~ 40 ℃, limit: "?"}
  humidity_pct: {name: 相对湿度 | Relative humidity, unit: "%", possible: 0 ~ 100 %, limit: "?"}

kinds:
  line-scale: {name: 标准金属线纹尺 | Standard metal line scale, unit: mm, correction_unit: μm, mpe: true, words: [线纹尺]}

standards:
  scale: {kind: line-scale, mpe: "?", segment: segment}
  plate: {kind: surface-plate, grade: "?"}
  feeler: {kind: feeler-gauge}
  microscope: {kind: reading-microscope, mpe: "?"}

tables:
  limits:
    name: 参考允差（标称长度由小到大） | Reference limits (by rising nominal length)
    columns:
      up_to: {unit: mm, name: 标称长度上限 | Nominal length up to}
      error: {unit: mm, name: 示值允差 | MPE}
      flatness: {unit: mm, name: 尺面平面度 | Flatness of the face}
      straightness: {unit: mm, name: 侧边直线度 | Straightness of the edges}
    rows: "?"
  segments:
    name: 分段测量（比一段长的尺分段比较） | Segments (a longer one is compared in segments)
    columns:
      up_to: {unit: mm, name: 标称长度上限（无上限填 ∞） | Nominal length up to (∞ for no upper end)}
      length: {unit: mm, name: 每段长度 | Length of a segment}
    rows:
      - [∞, 1000]
    assumed: 假定本实验室的标准金属线纹尺为此长度。 | The laboratory's own standard is taken to be this long.
  test_points:
    name: 校准点（只取尺长以内的，另加各段终点和全长） | Test points (those on the rule are used, with the joints and its full length)
    columns:
      mark: {unit: mm, name: 线纹 | Mark}
    rows: "?"

figures:
  pooled_s:
    name: 单次测量的合并标准差 | Pooled standard deviation of one measurement
    unit: μm
    value: 10
    assumed: 假定此值与本实验室重复性试验的结果相符。 | It is taken to agree with the laboratory's own repeatability test.
  reading_bound:
    name: 对线和估读的误差限 | Bound of aligning or reading a mark
    unit: μm
    value: 20
    assumed: 假定用放大镜对准尺端、衔接一段或估读一条线纹，误差不超过 ±20 μm。 | With a magnifier, aligning the end, joining a segment or reading a mark is taken to be within ±20 μm.
  scale_drift:
    name: 标准尺每米的周期稳定性 | Drift of the standard for each metre
    unit: μm/m
    value: 5
    assumed: 假定两次校准之间每米变化不超过 ±5 μm，且与历年证书相符。 | It is taken to change by no more than ±5 μm in a metre, and its past certificates to bear that out.
  α:
    name: 钢直尺的线膨胀系数 | Expansion coefficient of the rule
    unit: /℃
    value: 0.0000115
    assumed: 假定为钢的常用值。 | A usual value for steel.
  αs:
    name: 标准尺的线膨胀系数 | Expansion coefficient of the standard
    unit: /℃
    value: 0.0000185
    assumed: 假定标准尺为黄铜制；其证书或说明书给出数值时，以其为准。 | The standard is taken to be of brass. The value in its papers counts if there is one.
  expansion_bound:
    name: 两者线膨胀系数之差的误差限 | Bound of the difference between the coefficients
    unit: /℃
    value: 0.000002
    assumed: 假定每个系数的误差不超过 1×10⁻⁶/℃，其差按三角分布计。 | Each coefficient is taken to be within 1×10⁻⁶/℃, so their difference is triangular.
  temperature_bound:
    name: 标准尺的温度与所记室温之差 | Standard against the recorded room temperature
    unit: ℃
    value: 1
    assumed: 假定连同温度计的误差在内不超过 ±1 ℃。 | With the thermometer's error, it is taken to be within ±1 ℃.
  temperature_difference:
    name: 钢直尺与标准尺的温差 | Rule against standard in temperature
    unit: ℃
    value: 0.5
    assumed: 假定等温后两者相差不超过 0.5 ℃。 | After soaking they are taken to differ by no more than 0.5 ℃.

let:
  segment: BAND(length, segments.up_to, segments.length)
  segmented: length > segment
  segment_ends: SEQUENCE(CEILING(length / segment, 1)) * segment
  joints: FILTER(segment_ends, segment_ends < length)
  planned: UNIQUE(SORT([FILTER(test_points.mark, test_points.mark < length), joints, length]))
  θ: temperature_c - 20 ℃
  Δα: αs - α

items:
  - name: 外观 | Appearance
    readings:
      appearance: {judged: true}
    results:
      appearance: {name: 外观 | Appearance, fails: appearance = "fail"}

  - name: 尺面平面度 | Flatness of the face
    standards: [plate, feeler]
    readings:
      face_gap: {name: 与平板的最大间隙 | Largest gap to the plate, unit: mm, possible: ≥ 0, bounds: true}
    results:
      flatness:
        name: 尺面平面度 | Flatness of the face
        unit: mm
        value: face_gap
        limit: ≤ BAND(length, limits.up_to, limits.flatness)

  - name: 侧边直线度 | Straightness of the edges
    standards: [plate, feeler]
    readings:
      edge_gaps: {name: 两侧边与平板的最大间隙 | Largest gap of each edge to the plate, unit: mm, count: 2, possible: ≥ 0, bounds: true}
    results:
      straightness:
        name: 侧边直线度 | Straightness of the edges
        unit: mm
        value: MAX(edge_gaps)
        limit: ≤ BAND(length, limits.up_to, limits.straightness)

  - name: 线纹宽度 | Width of the marks
    standards: [microscope]
    readings:
      widths: {name: 线纹宽度 | Width of a mark, unit: mm, count: 3+, positive: true}
    results:
      width: {name: 线纹宽度 | Width of the marks, unit: mm, value: MIN(widths), up_to: MAX(widths), limit: "?"}

series:
  mark:
    name: 示值误差 | Error of indication
    unit: mm
    range: division ~ length
    points: planned
    prescribed: segmented
    min_points: COUNT(planned)
    ends: length ~ length
    readings:
      offset: {name: 线纹偏差（比标准尺长为正；分段时只填本段） | Offset of the mark (+ if beyond the standard's; within its own segment), unit: mm, usual: ± division}
    let:
      n: CEILING(nominal / segment, 1)
      rest: nominal - (n - 1) * segment
      earlier: IF(n > 1, SUM(XLOOKUP(FILTER(joints, joints < nominal), mark.nominal, mark.offset)), 0)
      Δl: earlier + offset
      # The zero mark has no correction by definition. Up to the first certified point, that point's U counts.
      first: MIN(scale.nominal)
      known: IF(first > 0, [0, scale.nominal], scale.nominal)
      corrections: IF(first > 0, [0, scale.correction], scale.correction)
      c: >-
        IF(n > 1, (n - 1) * INTERPOLATE(segment, known, corrections), 0)
        + INTERPOLATE(rest, known, corrections)
      # One standard serves every segment, so its uncertainties add linearly.
      U_c: >-
        IF(n > 1, (n - 1) * BRACKETMAX(MAX(segment, first), scale.nominal, scale.U), 0)
        + BRACKETMAX(MAX(rest, first), scale.nominal, scale.U)
    results:
      start: {name: 本段起点 | Start of its segment, unit: mm, value: nominal - rest, when: segmented}
      error:
        name: 示值误差 | Error
        unit: mm
        model: nominal * (α * δt - Δα * θ) - (Δl + δ0 + δj + c + δd)
        limit: ± BAND(length, limits.up_to, limits.error)
        round_U: CEILING(U, 0.01 mm)
        budget_unit: μm
        budget:
          - {input: Δl, source: 测量重复性 | Repeatability, larger: true, normal: pooled_s * SQRT(n)}
          - {input: Δl, source: 线纹的估读 | Reading the mark, larger: true, rectangular: reading_bound * SQRT(n)}
          - {input: δ0, source: 尺端的对准 | Aligning the end, rectangular: reading_bound}
          - {input: δj, source: 各段的衔接 | Joining the segments, rectangular: reading_bound * SQRT(n - 1), when: n > 1}
          - input: c
            source: 标准尺的修正值 | Correction of the standard
            normal: U_c
            divisor: scale.k
          - {input: δd, source: 标准尺的周期稳定性 | Drift of the standard, rectangular: scale_drift * nominal, unit: μm}
          - {input: Δα, source: 线膨胀系数之差 | Difference in expansion, triangular: expansion_bound}
          - {input: θ, source: 温度对 20 ℃ 的偏离 | Temperature away from 20 ℃, rectangular: temperature_bound}
          - {input: δt, source: 钢直尺与标准尺的温差 | Rule against standard in temperature, rectangular: temperature_difference}

page:
  - items:
      - {name: 外观 | Appearance, results: [appearance]}
      - {name: 尺面平面度 | Flatness of the face, results: [flatness]}
      - {name: 侧边直线度 | Straightness of the edges, results: [straightness]}
      - {name: 线纹宽度 | Width of the marks, results: [width]}
  - points: mark
    number: 5
    columns: {nominal: 标称长度 | Nominal length, error: , U: , error_limit: 参考允差 | Reference MPE}
  - {note: 本尺与标准尺分段比较，示值误差由各段累加得到。 | It was compared with the standard in segments that were then added up., when: segmented}

examples:
  - name: 500 mm 钢直尺的全长，室温 23 ℃ | The full length of a 500 mm rule at 23 ℃
    record:
      instrument: {length: 500}
      environment: {temperature_c: 23, humidity_pct: 50}
      laboratory:
        {pooled_s: 10, reading_bound: 20, scale_drift: 5, α: 0.0000115, αs: 0.0000185, expansion_bound: 0.000002, temperature_bound: 1, temperature_difference: 0.5}
      standards:
        scale:
          k: 2
          values:
            - {nominal: 500, correction: 6, U: 8}
            - {nominal: 1000, correction: 12, U: 10}
      points:
        - {series: mark, nominal_mm: 500, offset: 0.06}
    expect:
      points.0.error: -0.08
      points.0.uc_um: 17.12
      points.0.U: 0.04
