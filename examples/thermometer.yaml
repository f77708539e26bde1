# An example. It follows no regulation, and its limits are made up.
language: 1
id: example-thermometer
version: 1
name: 数字温度计校准（示例） | Digital thermometer calibration (example)
specification: 数字温度计校准方法（示例） | Example Method for Digital Thermometers
convention: >-
  示值误差 = 被校温度计示值 −（标准温度计示值 + 其修正值）。 |
  Error = indication − (reading of the reference + its correction).

instrument:
  id: example-thermometer
  name: 数字温度计 | Digital thermometer
  words: [温度计, thermometer]
  properties:
    lower: {name: 测量下限 | Lower limit, is: lower limit, unit: ℃, possible: ≥ -273 ℃}
    upper: {name: 测量上限 | Upper limit, is: upper limit, unit: ℃}
    resolution: {name: 分辨力 | Resolution, is: division, unit: ℃, positive: true}

conditions:
  temperature_c: {name: 温度 | Temperature, unit: ℃, usual: 5 ℃ ~ 40 ℃, limit: 15 ℃ ~ 35 ℃}
  humidity_pct: {name: 相对湿度 | Relative humidity, unit: "%", possible: 0 ~ 100 %, limit: ≤ 85 %}

kinds:
  reference-thermometer: {name: 标准温度计 | Reference thermometer, unit: ℃}
  bath: {name: 恒温槽 | Bath, unit: ℃, mpe: true}

standards:
  reference: {kind: reference-thermometer}
  bath: {kind: bath, mpe: 0.02 ℃}

tables:
  # The limits are wider below the true value than above it, and wider below zero.
  limits:
    columns: {up_to: ℃, low: ℃, high: ℃}
    rows:
      - [-0.01, -0.5, 0.3]
      - [100, -0.3, 0.2]
      - [∞, -0.6, 0.4]

series:
  indication:
    name: 示值误差 | Error of indication
    unit: ℃
    range: lower ~ upper
    points: UNIQUE(SORT([lower, FILTER([0 ℃, 50 ℃], ABS([0 ℃, 50 ℃] * 2 - lower - upper) < upper - lower), upper]))
    min_points: 3
    plausible: 2 ℃
    readings:
      reference_c: {name: 标准示值 | Reference, unit: ℃, count: 4+, indication: true, scatter: 0.2 ℃}
      readings_c: {like: reference_c, name: 被校示值 | Indication}
    let:
      t: AVERAGE(readings_c)
      ts: AVERAGE(reference_c)
      c: INTERPOLATE(ts, reference.nominal, reference.correction)
    results:
      actual: {name: 实际温度 | Actual temperature, unit: ℃, value: ts + c, round: 0.001 ℃}
      indicated: {name: 平均示值 | Mean indication, unit: ℃, value: t, round: 0.001 ℃}
      error:
        name: 示值误差 | Error
        unit: ℃
        model: t - (ts + c + δb)
        limit: BAND(nominal, limits.up_to, limits.low) ~ BAND(nominal, limits.up_to, limits.high)
        budget:
          - {input: t, source: 分辨力 | Resolution, larger: true, rectangular: resolution / 2}
          - input: t
            source: 重复性 | Repeatability
            larger: true
            normal: STDEV(readings_c)
            divisor: SQRT(COUNT(readings_c))
            dof: COUNT(readings_c) - 1
          - input: ts
            source: 标准温度计的重复性 | Repeatability of the reference
            normal: STDEV(reference_c)
            divisor: SQRT(COUNT(reference_c))
            dof: COUNT(reference_c) - 1
          - input: c
            source: 标准温度计的修正值 | Correction of the reference
            normal: BRACKETMAX(ts, reference.nominal, reference.U)
            divisor: reference.k
          - {input: δb, source: 恒温槽的温场 | Uniformity of the bath, rectangular: bath.mpe}

overall:
  - name: 最大示值误差 | Largest error
    results:
      largest_error:
        name: 最大示值误差 | Largest error
        unit: ℃
        value: MAXABS(indication.error)
        round: resolution / 10

page:
  - points: indication
    number: 1
    columns: {nominal: , actual: , indicated: , error: , U: }
  - note: "最大示值误差：{largest_error} | Largest error: {largest_error}"

examples:
  - name: −20 ℃，修正值由内插得到 | −20 ℃, with an interpolated correction
    record:
      instrument: {lower: -20, upper: 100, resolution: 0.1}
      standards:
        reference:
          k: 2
          values:
            - {nominal: -40, correction: 0.06, U: 0.04}
            - {nominal: 0, correction: 0.02, U: 0.02}
        bath: {mpe: 0.01}
      points:
        - series: indication
          nominal: -20
          reference_c: [-20.00, -20.00, -20.00, -20.00]
          readings_c: [-20.4, -20.4, -20.4, -20.4]
    expect:
      points.0.actual: -19.960
      points.0.error: -0.440
      points.0.error_limit: -0.5～0.3
      points.0.uc: 0.03559
      points.0.U: 0.071
      outside: none
