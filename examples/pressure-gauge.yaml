# An example. It follows no regulation, and its limits are made up.
language: 1
id: example-pressure-gauge
version: 1
name: 压力表检定（示例） | Pressure gauge verification (example)
specification: 压力表检定方法（示例） | Example Method for Pressure Gauges
convention: >-
  示值误差 = 被检表示值 − 标准压力，取升压和降压中较大者。 |
  Error = indication − reference pressure, for the worse of the rising and the falling stroke.

verification:
  kinds:
    initial: 首次检定 | Initial verification
    subsequent: 后续检定 | Subsequent verification
  valid_months: 6

instrument:
  id: example-pressure-gauge
  name: 压力表 | Pressure gauge
  properties:
    lower: {name: 测量下限 | Lower limit, is: lower limit, unit: MPa, default: 0}
    upper: {name: 测量上限 | Upper limit, is: upper limit, unit: MPa}
    division: {name: 分度值 | Division, is: division, unit: MPa, positive: true}
    accuracy: {name: 准确度等级 | Accuracy class, unit: 1, possible: 0.1 ~ 4}

conditions:
  temperature_c: {name: 温度 | Temperature, unit: ℃, usual: 5 ℃ ~ 40 ℃, limit: 20 ℃ ± 5 ℃}
  humidity_pct: {name: 相对湿度 | Relative humidity, unit: "%", possible: 0 ~ 100 %, limit: ≤ 85 %}

kinds:
  pressure-standard:
    name: 数字压力计 | Digital pressure gauge
    unit: MPa
    correction_unit: kPa
    mpe: true

standards:
  reference: {kind: pressure-standard, mpe: mpe / 4}

let:
  full_scale: upper - lower
  mpe: accuracy * 1 % * full_scale

items:
  - name: 外观 | Appearance
    readings:
      appearance: {judged: true}
    results:
      appearance: {name: 外观 | Appearance, fails: appearance = "fail"}

series:
  pressure:
    name: 示值误差和回程误差 | Error and hysteresis
    unit: MPa
    range: lower ~ upper
    points: lower + full_scale * [0, 1, 2, 3, 4] / 4
    ends: lower + full_scale / 4 ~ upper
    min_points: 4
    plausible: 5 * mpe
    readings:
      rising: {name: 升压 | Rising, unit: MPa, indication: true}
      falling: {like: rising, name: 降压 | Falling, falling: true}
    let:
      worse: nominal + MAXABS(rising - nominal, falling - nominal)
    results:
      error:
        name: 示值误差 | Error
        unit: MPa
        model: worse + δr + δt * 0.04 [%/℃] * full_scale - (nominal + δp)
        limit: ± mpe
        round_U: SIGNIFICANTUP(U, 1)
        budget_unit: kPa
        budget:
          - {input: δr, source: 估读 | Reading to a fifth of a division, rectangular: division / 10}
          - {input: δt, source: 环境温度 | Room temperature, rectangular: ABS(temperature_c - 20 ℃) + 1 ℃}
          - {input: δp, source: 标准器 | Reference gauge, rectangular: reference.mpe}
      hysteresis:
        name: 回程误差 | Hysteresis
        unit: MPa
        model: ABS(falling - rising) + δ1 - δ2
        limit: ≤ mpe
        round_U: SIGNIFICANTUP(U, 1)
        budget_unit: kPa
        budget:
          - {input: δ1, source: 降压估读 | Reading the falling stroke, rectangular: division / 10}
          - {input: δ2, source: 升压估读 | Reading the rising stroke, rectangular: division / 10}

overall:
  - name: 最大示值误差 | Largest error
    results:
      largest_error:
        name: 占量程 | Of full scale
        unit: "%"
        value: MAXABS(pressure.error) / full_scale
        round: 0.01 %
        limit: ± accuracy * 1 %
  - name: 最大回程误差 | Largest hysteresis
    results:
      largest_hysteresis:
        like: largest_error
        value: MAX(pressure.hysteresis) / full_scale
        limit: ≤ accuracy * 1 %

page:
  - items:
      - {name: 外观 | Appearance, results: [appearance]}
      - {name: 最大示值误差（占量程） | Largest error (of full scale), results: [largest_error]}
      - {name: 最大回程误差（占量程） | Largest hysteresis (of full scale), results: [largest_hysteresis]}
  - points: pressure
    number: 4
    columns: {nominal: , rising: , falling: , error: , U: , hysteresis: , hysteresis_U: , error_limit: }
  - verdict

examples:
  - name: 1.6 级，回程误差超差 | Class 1.6, with too much hysteresis
    record:
      verification: initial
      date: 2026-01-05
      instrument: {upper: 1.6, division: 0.05, accuracy: 1.6}
      environment: {temperature_c: 21, humidity_pct: 50}
      standards: {reference: {mpe: 1.25}}
      readings: {appearance: pass}
      points:
        - {series: pressure, nominal: 0.8, rising: 0.79, falling: 0.82}
    expect:
      points.0.error: 0.020
      points.0.error_limit: ±0.0256
      points.0.uc: 3.066
      points.0.U: 0.007
      points.0.hysteresis: 0.030
      points.0.hysteresis_U: 0.009
      results.largest_error: 1.25
      outside: [hysteresis, largest_hysteresis]
      verdict: fail
