# An example. It follows no regulation, and its limits are made up.
language: 1
id: example-balance
version: 1
name: 电子天平校准（示例） | Electronic balance calibration (example)
specification: 电子天平校准方法（示例） | Example Method for Electronic Balances
convention: 示值误差 = 示值 − 砝码的约定质量。 | Error = indication − conventional mass of the weights.

instrument:
  id: example-balance
  name: 电子天平 | Electronic balance
  words: [天平, balance]
  properties:
    max_g: {name: 最大秤量 | Maximum capacity, is: upper limit, unit: g, positive: true}
    d_g: {name: 实际分度值 | Scale interval, is: division, unit: g, positive: true}
    e_g: {name: 检定分度值 | Verification interval, unit: g, positive: true}
  checks:
    - property: e_g
      require: e_g >= d_g
      message: 检定分度值不能小于实际分度值。 | The verification interval can't be below the scale interval.

conditions:
  temperature_c: {name: 温度 | Temperature, unit: ℃, usual: 5 ℃ ~ 40 ℃, limit: 15 ℃ ~ 30 ℃}
  humidity_pct: {name: 相对湿度 | Relative humidity, unit: "%", possible: 0 ~ 100 %, limit: ≤ 75 %}

kinds:
  weights:
    name: 砝码 | Weights
    unit: g
    correction_unit: mg
    grades: [E1, E2, F1, F2, M1]
    pieces: true

standards:
  weights: {kind: weights, grade: F1}

tables:
  # The MPE in verification intervals, by the load in verification intervals.
  steps:
    columns: {up_to: 1, mpe: 1}
    rows:
      - [50000, 0.5]
      - [200000, 1.0]
      - [∞, 1.5]

items:
  - name: 外观 | Appearance
    readings:
      appearance: {judged: true}
    results:
      appearance: {name: 外观 | Appearance, fails: appearance = "fail"}

  - name: 重复性 | Repeatability
    standards: [weights]
    readings:
      repeatability_pieces: {pieces: weights}
      repeatability_g: {name: 示值 | Indication, unit: g, count: 6+, scatter: 20 * e_g}
    results:
      s: {name: 标准差 | Standard deviation, unit: mg, value: STDEV(repeatability_g), round: d_g / 100}

  - name: 偏载 | Eccentricity
    readings:
      eccentricity_pieces: {pieces: weights}
      centre_g: {name: 中心 | Centre, unit: g}
      corners_g:
        unit: g
        count: 4
        captions: [左前 | Front left, 左后 | Back left, 右后 | Back right, 右前 | Front right]
        scatter: 20 * e_g
    results:
      test_load: {name: 载荷 | Load, unit: g, value: SUM(eccentricity_pieces.nominal)}
      eccentricity:
        name: 最大偏载误差 | Largest difference
        unit: mg
        value: MAXABS(corners_g - centre_g)
        limit: ± e_g * BAND(results.test_load / e_g, steps.up_to, steps.mpe)

series:
  load:
    name: 示值误差 | Error of indication
    unit: g
    range: 0 ~ max_g
    points: FLOOR(max_g * [0, 0.25, 0.5, 0.75, 1], IF(max_g >= 100 g, 10 g, 1 g))
    min_points: 5
    pieces: weights
    plausible: 50 * e_g
    readings:
      indication_g: {name: 示值 | Indication, unit: g, indication: true}
    let:
      m: SUM(pieces.value)
    results:
      error:
        name: 示值误差 | Error
        unit: mg
        model: indication_g + δ0 + δd + δs + δe - m
        limit: ± e_g * BAND(nominal / e_g, steps.up_to, steps.mpe)
        round_U: SIGNIFICANTUP(U, 2)
        p: 95.45 %
        budget:
          - {input: δ0, source: 空载示值的化整 | Rounding at no load, rectangular: d_g / 2}
          - {input: δd, source: 加载示值的化整 | Rounding at load, rectangular: d_g / 2, when: nominal > 0}
          - input: δs
            source: 重复性 | Repeatability
            normal: results.s
            dof: COUNT(repeatability_g) - 1
          - input: δe
            source: 偏载 | Eccentricity
            rectangular: ABS(results.eccentricity) * nominal / (2 * results.test_load)
          # The weights of one set are fully correlated, so their uncertainties add linearly.
          - {input: m, source: 砝码 | Weights, normal: SUM(pieces.u)}

page:
  - items:
      - {name: 外观 | Appearance, results: [appearance]}
      - {name: 重复性（标准差） | Repeatability (standard deviation), results: [s]}
      - {name: 偏载 | Eccentricity, results: [test_load, eccentricity]}
  - points: load
    number: 4
    columns: {nominal: 载荷 | Load, reading: , error: , U: , error_limit: 参考允差 | Reference MPE}

examples:
  - name: 400 g，两件 200 g 砝码 | 400 g from two weights of 200 g
    record:
      instrument: {max_g: 420, d_g: 0.001, e_g: 0.01}
      standards:
        weights:
          k: 2
          values:
            - {nominal: 200, correction: 0.3, U: 0.3}
            - {nominal: 200*, correction: -0.1, U: 0.3}
      readings:
        repeatability_pieces: [200]
        repeatability_g: [200.000, 200.001, 200.000, 200.001, 200.000, 200.001]
        eccentricity_pieces: [200]
        centre_g: 200.000
        corners_g: [200.001, 199.998, 200.000, 200.001]
      points:
        - {series: load, nominal: 400, pieces: [200, 200*], indication_g: 400.006}
    expect:
      results.eccentricity: -2
      points.0.error: 5.8
      points.0.error_limit: ±5
      points.0.uc: 1.375
      points.0.U: 2.8
      outside: [error]
