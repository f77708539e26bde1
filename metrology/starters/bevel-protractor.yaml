language: 1
id: starter-bevel-protractor
version: 1
name: 万能角度尺校准 | Calibration of bevel protractors
code: "?"
specification: "?"
convention: >-
  示值误差 = 角度尺示值 − 角度块的标称角度。 | Error = reading − nominal angle of the angle block.

instrument:
  id: bevel-protractor
  name: 万能角度尺 | Bevel protractor
  words: [万能角度尺, 通用角度尺, 游标角度尺, bevel protractor]
  properties:
    lower_limit: {name: 测量下限 | Lower limit, is: lower limit, unit: °, possible: 0° ~ 360°}
    upper_limit: {name: 测量上限 | Upper limit, is: upper limit, unit: °, possible: 1° ~ 360°}
    division: {name: 分度值 | Division, is: division, unit: ′, positive: true}

conditions:
  temperature_c: {name: 温度 | Temperature, unit: ℃, usual: 5 ℃ ~ 40 ℃, limit: "?"}
  humidity_pct: {name: 相对湿度 | Relative humidity, unit: "%", possible: 0 ~ 100 %, limit: "?"}

kinds:
  angle-blocks:
    name: 角度块 | Angle blocks
    words: [角度量块, angle gauge]
    unit: °
    correction_unit: ″
    mpe: true

standards:
  angles: {kind: angle-blocks, mpe: "?"}
  straightedge: {kind: straightedge, mpe: "?"}

tables:
  limits:
    name: 各分度值的最大允许误差 | Permissible errors by division
    columns:
      division: {unit: ′, name: 分度值 | Division}
      zero: {unit: ′, name: 零值误差 ± | Zero error ±}
      error: {unit: ′, name: 示值误差 ± | Indication error ±}
    rows: "?"

figures:
  reading_bound:
    name: 对线误差的界限（分度值的倍数） | Bound of the reading error (in divisions)
    unit: 1
    value: 0.5
    assumed: 假定读到一个分度值，误差不超过其一半。 | The scale is taken to be read to one division, and so within half of one.
  pooled_s:
    name: 单次读数的合并标准差（分度值的倍数） | Pooled standard deviation of one reading (in divisions)
    unit: 1
    value: 0.25
    assumed: 假定此值与本实验室重复性试验的结果相符。 | It is taken to agree with the laboratory's own repeatability test.
  seating:
    name: 测量面与角度块贴合误差的界限 | Bound of the error in seating the blades on the block
    unit: ′
    value: 0.2
    assumed: 假定 50 mm 的接触长度上光隙不超过 3 μm。 | The gap is taken to be within 3 μm over 50 mm of contact.

items:
  - name: 外观 | Appearance
    readings:
      appearance: {judged: true}
    results:
      appearance: {name: 外观 | Appearance, fails: appearance = "fail"}
  - name: 各部分相互作用 | Interaction of the parts
    readings:
      interaction: {judged: true}
    results:
      interaction: {name: 各部分相互作用 | Interaction of the parts, fails: interaction = "fail"}
  - name: 测量面的平面度 | Flatness of the measuring faces
    standards: [straightedge]
    readings:
      flatness_um: {name: 各测量面 | Each face, unit: μm, count: 2+, possible: ≥ 0, bounds: true}
    results:
      flatness: {name: 测量面的平面度 | Flatness of the measuring faces, unit: μm, value: MAX(flatness_um), limit: "?"}
  - name: 零值误差 | Zero error
    readings:
      zero: {unit: ′}
    results:
      zero_error:
        name: 零值误差 | Zero error
        unit: ′
        value: zero
        limit: ± XLOOKUP(division, limits.division, limits.zero)

series:
  angle:
    name: 示值误差 | Indication error
    unit: °′
    range: lower_limit ~ upper_limit
    points: "?"
    prescribed: true
    plausible: 5 * division
    readings:
      readings: {name: 示值 | Reading, unit: °′, count: 1+, indication: true}
    results:
      error:
        name: 示值误差 | Indication error
        unit: ′
        model: AVERAGE(readings) + δr + δc - (nominal + δs)
        limit: ± XLOOKUP(division, limits.division, limits.error)
        flag: indication_error
        budget:
          - {input: δr, source: 对线误差 | Reading the scale, larger: true, rectangular: reading_bound * division}
          - input: δr
            source: 测量重复性 | Repeatability
            larger: true
            normal: pooled_s * division
            divisor: SQRT(COUNT(readings))
          - {input: δc, source: 测量面的贴合 | Seating of the blades, rectangular: seating}
          - {input: δs, source: 角度块的角值偏差 | Deviation of the angle block, rectangular: angles.mpe}

page:
  - items:
      - {name: 外观 | Appearance, results: [appearance]}
      - {name: 各部分相互作用 | Interaction of the parts, results: [interaction]}
      - {name: 测量面的平面度 | Flatness of the measuring faces, results: [flatness]}
      - {name: 零值误差 | Zero error, results: [zero_error]}
  - points: angle
    number: 5
    columns: {nominal: , reading: , error: , U: , error_limit: 参考允差 | Reference MPE}

examples:
  - name: 分度值 2′，读数为假设 | A division of 2′, with made-up readings
    record:
      instrument: {lower_limit: 0, upper_limit: 320, division: 2}
      laboratory: {reading_bound: 0.5, pooled_s: 0.25, seating: 0.2}
      standards: {angles: {mpe: 30}}
      points:
        - {series: angle, nominal: 15°10′, readings: [15°12′]}
        - {series: angle, nominal: 90°, readings: [89°58′, 90°00′]}
    expect:
      points.0.error: 2.0
      points.0.U: 1.3
      points.1.error: -1.0
      points.1.U: 1.3
